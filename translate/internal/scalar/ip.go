package scalar

import (
	"maps"
	"math/big"
	"net/netip"
	"slices"
	"strings"

	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/types"
)

// IPVersion is a way to read text as an address. Its value is the number of bits in one.
type IPVersion int

// The versions. IPv6 reads IPv4 text too, as an address under ::ffff:0:0/96.
const (
	IPv4 IPVersion = 32
	IPv6 IPVersion = 128
)

// Width returns the number of bits in an address.
func (version IPVersion) Width() *chsql.Expr { return chsql.Int(int(version)) }

// IPAddress is an address with an optional /prefix, as ClickHouse numbers.
type IPAddress struct {
	Version IPVersion
	// Number is a UInt32 or UInt128 with the bits after the prefix cleared, and NULL for invalid text.
	Number *chsql.Expr
	// Prefix is the length of the prefix, which means nothing where Number is NULL.
	Prefix *chsql.Expr
	// stored is the IPv4 column that the address came from.
	stored *chsql.Expr
}

// Parse reads a string.
func (version IPVersion) Parse(v Value) IPAddress {
	a := IPAddress{Version: version, Prefix: version.Width()}
	if version == IPv4 && v.Type.Store == types.IPv4 {
		a.Number, a.stored = chsql.Call("toUInt32", v.X), v.X
		return a
	}
	if known, ok := version.Known(v); ok {
		a.Number, a.Prefix = version.literal(ipNumber(known.Addr())), chsql.Int(known.Bits())
		if version == IPv4 {
			a.Number = chsql.Call("toUInt32", a.Number)
		}
		return a
	}
	a.Prefix = version.prefix(v.SQL())
	// Few addresses have more to them, and only their rows pay for it.
	a.Number = chsql.Let(v.SQL(), 10, func(text *chsql.Expr) *chsql.Expr {
		cut := IPAddress{Version: version, Number: version.beforePrefix(text)}
		return chsql.T("if(isNotNull($0), $0, $1)", version.plain(text), cut.Masked(version.prefix(text)))
	})
	return a
}

// beforePrefix reads the address alone. An IPv4 one may have spaces around it, and an IPv6 one a %zone after it.
func (version IPVersion) beforePrefix(text *chsql.Expr) *chsql.Expr {
	if version == IPv4 {
		const address = `^\s*((?:(?:0|[1-9]\d*)\.){3}(?:0|[1-9]\d*))(?:/|\s*$)`
		return chsql.T("toUInt32(toIPv4OrNull(extract($0, $1)))", text, chsql.String(address))
	}
	return version.plain(chsql.T("substringIndex(substringIndex($0, '/', 1), '%', 1)", text))
}

// PlainIPv4 returns the UInt32 of four numbers with dots between them, and NULL for any other text.
//
// ClickHouse also takes leading zeros, which make the text longer than its numbers need. Adding 118 or 28 to the
// low seven bits of each byte carries into the eighth where that byte has a second or a third digit.
func PlainIPv4(text *chsql.Expr) *chsql.Expr {
	return chsql.T(`let number = toUInt32(toIPv4OrNull($0)); let n = assumeNotNull(number);
		let low = bitAnd(n, 0x7F7F7F7F);
		let tens = bitCount(bitAnd(bitOr(n, low + 0x76767676), 0x80808080));
		let hundreds = bitCount(bitAnd(bitOr(n, low + 0x1C1C1C1C), 0x80808080));
		if(length($0) = 7 + tens + hundreds, number, NULL)`, text)
}

func (version IPVersion) plain(text *chsql.Expr) *chsql.Expr {
	if version == IPv4 {
		return PlainIPv4(text)
	}
	// ClickHouse lets a third colon pass.
	return chsql.T("if(position($0, ':::') > 0, NULL, toUInt128(toIPv6OrNull($0)))", text)
}

// prefix is NULL for a malformed prefix. After dotted text it counts within the last 32 bits.
func (version IPVersion) prefix(text *chsql.Expr) *chsql.Expr {
	written := chsql.T(`toInt16OrNull(extract($0, '^[^/]*/(\d{1,3})\s*$'))`, text)
	if version == IPv6 {
		written = chsql.T("multiIf(position($0, '.') = 0, $1, $1 <= 32, $1 + 96, NULL)", text, written)
	}
	return chsql.T("if(position($0, '/') = 0, $1, $2)", text, version.Width(), written)
}

// Known returns the range that a constant names, if it is spelled in the standard way. Any other
// spelling is left to the server, so that constants and columns agree.
func (version IPVersion) Known(v Value) (netip.Prefix, bool) {
	if v.Const == nil || v.Const.Kind != types.String {
		return netip.Prefix{}, false
	}
	text := v.Const.Text
	known, err := netip.ParsePrefix(text)
	if address, plainErr := netip.ParseAddr(text); plainErr == nil && address.Zone() == "" {
		known, err = address.Prefix(address.BitLen())
	}
	if err != nil || known.Addr().BitLen() != int(version) || version == IPv6 && strings.Contains(text, ".") {
		return netip.Prefix{}, false
	}
	return known.Masked(), true
}

func ipNumber(address netip.Addr) *big.Int { return new(big.Int).SetBytes(address.AsSlice()) }

func (version IPVersion) literal(n *big.Int) *chsql.Expr {
	if version == IPv4 {
		return chsql.BareInt(n.Int64())
	}
	return chsql.Call("toUInt128", chsql.String(n.String()))
}

// Masked returns the number with only the given count of leading bits kept, or NULL if there is no such count.
func (a IPAddress) Masked(bits *chsql.Expr) *chsql.Expr {
	return chsql.Let(bits, 4, func(bits *chsql.Expr) *chsql.Expr {
		return chsql.T("if($1 >= 0 AND $1 <= $2, bitAnd($0, bitNot($3)), NULL)",
			a.Number, bits, a.Version.Width(), a.Version.hostBits(bits))
	})
}

// Last returns the highest number in the range that a names.
func (a IPAddress) Last() *chsql.Expr {
	return chsql.Call("bitOr", a.Number, a.Version.hostBits(a.Prefix))
}

// hostBits has ones after a prefix. The server refuses a negative shift, even under a NULL, and a
// shift by a type's whole width may not move at all.
func (version IPVersion) hostBits(prefix *chsql.Expr) *chsql.Expr {
	if version == IPv4 {
		return chsql.T("toUInt32(bitShiftRight(toUInt64(0xFFFFFFFF), toUInt8($0)))", prefix)
	}
	return chsql.T("if($0 >= 128, toUInt128(0), bitShiftRight(bitNot(toUInt128(0)), toUInt8($0)))", prefix)
}

// InAny tests for membership in known ranges. It is NULL for an invalid address.
func (a IPAddress) InAny(ranges ...netip.Prefix) *chsql.Expr {
	const maxCompared = 32
	switch {
	case len(ranges) == 0:
		return chsql.T("if(isNull($0), NULL, false)", a.Number)
	case len(ranges) > maxCompared:
		return a.inSets(ranges)
	case a.stored != nil:
		return a.Version.betweenAny(a.stored, ranges, func(n *big.Int) *chsql.Expr {
			return chsql.Call("toIPv4", chsql.String(netip.AddrFrom4([4]byte(n.FillBytes(make([]byte, 4)))).String()))
		})
	}
	return chsql.Let(a.Number, 2*len(ranges), func(number *chsql.Expr) *chsql.Expr {
		return a.Version.betweenAny(number, ranges, a.Version.literal)
	})
}

// RangeClue is a test that text passes if it is an address in one of a few narrow IPv4 ranges: it holds a range's
// first numbers, or has a prefix of its own, which may change them. It is nil where it would not pay.
func RangeClue(text Value, ranges []netip.Prefix) *chsql.Expr {
	const maxRanges, minBits = 4, 16
	isWide := func(r netip.Prefix) bool { return r.Bits() < minBits || !r.Addr().Is4() }
	if text.Type.Store == types.IPv4 || !text.SQL().IsColumn() || len(ranges) == 0 || len(ranges) > maxRanges ||
		slices.ContainsFunc(ranges, isWide) {
		return nil
	}
	tests := []*chsql.Expr{chsql.T("position($0, '/') > 0", text.X)}
	for _, r := range ranges {
		numbers := strings.SplitAfter(r.Addr().String(), ".")[:min(r.Bits()/8, 3)]
		tests = append(tests, chsql.T("position($0, $1) > 0", text.X, chsql.String(strings.Join(numbers, ""))))
	}
	return chsql.Or(tests...)
}

func (version IPVersion) betweenAny(x *chsql.Expr, ranges []netip.Prefix,
	bound func(*big.Int) *chsql.Expr,
) *chsql.Expr {
	tests := make([]*chsql.Expr, len(ranges))
	for i, r := range ranges {
		first, last := ipNumber(r.Addr()), big.NewInt(1)
		last.Lsh(last, uint(int(version)-r.Bits())).Add(last, first).Sub(last, big.NewInt(1))
		tests[i] = chsql.T("$0 >= $1 AND $0 <= $2", x, bound(first), bound(last))
	}
	return chsql.Or(tests...)
}

// inSets looks the address up once for each length of prefix.
func (a IPAddress) inSets(ranges []netip.Prefix) *chsql.Expr {
	byLength := map[int][]*chsql.Expr{}
	for _, r := range ranges {
		byLength[r.Bits()] = append(byLength[r.Bits()], a.Version.literal(ipNumber(r.Addr())))
	}
	return chsql.Let(a.Number, len(byLength)+1, func(number *chsql.Expr) *chsql.Expr {
		var tests []*chsql.Expr
		for _, bits := range slices.Sorted(maps.Keys(byLength)) {
			tests = append(tests, chsql.T("bitAnd($0, bitNot($1)) IN $2", number, a.Version.hostBits(chsql.Int(bits)),
				chsql.SetLiteral(byLength[bits])))
		}
		return chsql.T("if(isNull($0), NULL, $1)", number, chsql.Or(tests...))
	})
}

// Comparable is Parse for a comparison, in which Kusto takes ::1.2.3.4 for 1.2.3.4.
func (version IPVersion) Comparable(v Value) IPAddress {
	if _, known := version.Known(v); version == IPv6 && !known {
		v = Text(T(`replaceRegexpOne($0, '^::(\d+\.)', '::ffff:\1')`, v))
	}
	return version.Parse(v)
}

// Key identifies the range with the given length of prefix that holds the address. It is a long or a
// string, and never NULL; an invalid address has NoKey.
func (a IPAddress) Key(bits *chsql.Expr) Value {
	last := IPAddress{Version: a.Version, Number: a.Number, Prefix: bits}.Last()
	if a.Version == IPv4 {
		return New(types.Long, false, chsql.T("ifNull(toInt64($0) * 64 + $1, -1)", last, bits))
	}
	return Text(chsql.T("ifNull(toString(toUInt8($1)) || '/' || reinterpretAsString($0), '')", last, bits))
}

// NoKey differs from the Key of every valid address.
func (version IPVersion) NoKey() Value {
	if version == IPv4 {
		return Long(-1)
	}
	return String("")
}
