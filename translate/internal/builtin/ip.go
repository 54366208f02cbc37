package builtin

import (
	"encoding/binary"
	"net/netip"

	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/scalar"
	"github.com/kql-go/kql/translate/internal/types"
)

func init() {
	const formatSignature = "ip:string, prefix:long? -> string; ip:long, prefix:long? -> string"
	declare(
		Function{Name: "parse_ipv4", Signature: "ip:string -> long?", Translate: parseIPv4},
		Function{Name: "parse_ipv4_mask", Signature: "ip:string, prefix:long -> long?", Translate: parseIPv4},
		Function{Name: "parse_ipv6", Signature: "ip:string -> string", Translate: parseIPv6},
		Function{Name: "parse_ipv6_mask", Signature: "ip:string, prefix:long -> string", Translate: parseIPv6},
		Function{Name: "format_ipv4", Signature: formatSignature, Translate: func(c *Call) scalar.Value {
			return scalar.New(types.String, true, chsql.Call("IPv4NumToString", maskedIP(c, ipv4ToFormat(c.Args[0]))))
		}},
		Function{Name: "format_ipv4_mask", Signature: formatSignature, Translate: formatIPv4Mask},
		Function{Name: "ipv4_netmask_suffix", Signature: "ip:string -> long?", Translate: func(c *Call) scalar.Value {
			a := scalar.IPv4.Parse(c.Args[0])
			return scalar.New(types.Long, true, chsql.T("if(isNull($0), NULL, $1)", a.Number, a.Prefix))
		}},
		Function{Name: "ipv4_is_private", Signature: "ip:string -> bool?", Translate: func(c *Call) scalar.Value {
			return scalar.Bool(true, scalar.IPv4.Parse(c.Args[0]).InAny(privateIPv4Ranges...))
		}},
		Function{
			Name: "ipv4_range_to_cidr_list", Signature: "start:string, end:string -> dynamic",
			Translate: ipv4RangeToCIDRList,
		},
	)
	for name, version := range map[string]scalar.IPVersion{"ipv4": scalar.IPv4, "ipv6": scalar.IPv6} {
		inAnyRange := func(c *Call) scalar.Value { return ipInAnyRange(version, c.Args[0], c.Args[1:]) }
		declare(
			Function{
				Name: name + "_compare", Signature: "ip1:string, ip2:string, prefix:long? -> long?",
				Translate: func(c *Call) scalar.Value {
					return scalar.New(types.Long, true, compareIPs(c, version, "($0 > $1) - ($0 < $1)"))
				},
			},
			Function{
				Name: name + "_is_match", Signature: "ip1:string, ip2:string, prefix:long? -> bool?",
				Translate: func(c *Call) scalar.Value {
					return scalar.Bool(true, matchIPs(c, version))
				},
			},
			Function{Name: name + "_is_in_range", Signature: "ip:string, range:string -> bool?", Translate: inAnyRange},
			Function{
				Name:      name + "_is_in_any_range",
				Signature: "ip:string, ranges:array -> bool?; ip:string, ranges:string... -> bool?",
				Translate: inAnyRange,
			},
		)
	}
}

var privateIPv4Ranges = []netip.Prefix{
	netip.MustParsePrefix("10.0.0.0/8"), netip.MustParsePrefix("172.16.0.0/12"),
	netip.MustParsePrefix("192.168.0.0/16"),
}

// maskedIP applies the call's second argument, if it has one.
func maskedIP(c *Call, a scalar.IPAddress) *chsql.Expr {
	if c.Has(1) {
		return a.Masked(c.Args[1].SQL())
	}
	return a.Number
}

func parseIPv4(c *Call) scalar.Value {
	if known, ok := scalar.IPv4.Known(c.Args[0]); ok && !c.Has(1) {
		return scalar.Long(int64(binary.BigEndian.Uint32(known.Addr().AsSlice())))
	}
	return scalar.New(types.Long, true, maskedIP(c, scalar.IPv4.Parse(c.Args[0])))
}

func parseIPv6(c *Call) scalar.Value {
	return scalar.New(types.String, true,
		chsql.T(`substring(replaceRegexpAll(lower(hex(reverse(reinterpretAsFixedString($0)))), '....', ':\\0'), 2)`,
			maskedIP(c, scalar.IPv6.Parse(c.Args[0]))))
}

func ipv4ToFormat(v scalar.Value) scalar.IPAddress {
	if v.Kind() == types.String {
		return scalar.IPv4.Parse(v)
	}
	return scalar.IPAddress{
		Version: scalar.IPv4, Number: scalar.T("accurateCastOrNull($0, 'UInt32')", v), Prefix: scalar.IPv4.Width(),
	}
}

func formatIPv4Mask(c *Call) scalar.Value {
	a := ipv4ToFormat(c.Args[0])
	bits := a.Prefix
	if c.Has(1) {
		bits = chsql.Call("least", bits, c.Args[1].SQL())
	}
	return scalar.New(types.String, true, chsql.T("IPv4NumToString($0) || '/' || toString($1)", maskedIP(c, a), bits))
}

// compareIPs applies a template to two addresses, cut to the shortest of their prefixes and the third argument.
func compareIPs(c *Call, version scalar.IPVersion, template string) *chsql.Expr {
	a, b := version.Comparable(c.Args[0]), version.Comparable(c.Args[1])
	bits := chsql.Call("least", a.Prefix, b.Prefix)
	if c.Has(2) {
		bits = chsql.T("if($1 <= $2, least($0, $1), NULL)", bits, c.Args[2].SQL(), version.Width())
	}
	return chsql.Let(bits, 4, func(bits *chsql.Expr) *chsql.Expr {
		return chsql.T(template, a.Masked(bits), b.Masked(bits))
	})
}

// matchIPs tests a range where it can, which is cheaper and can use an index.
func matchIPs(c *Call, version scalar.IPVersion) *chsql.Expr {
	general := compareIPs(c, version, "$0 = $1")
	for i, address := range c.Args[:2] {
		known, ok := version.Known(c.Args[1-i])
		if !ok || version != scalar.IPv4 || address.Const != nil {
			continue
		}
		if c.Has(2) {
			bits := c.Args[2].Const
			if bits == nil || bits.Null || bits.Int < 0 || bits.Int > int64(version) {
				break
			}
			known = netip.PrefixFrom(known.Addr(), min(known.Bits(), int(bits.Int))).Masked()
		}
		if address.Type.Store == types.IPv4 {
			return version.Parse(address).InAny(known)
		}
		plain := scalar.IPAddress{Version: version, Number: scalar.PlainIPv4(address.SQL())}
		return chsql.T("if(isNotNull($0), $1, $2)", plain.Number, plain.InAny(known), general)
	}
	return general
}

// ipInAnyRange is true if a range holds the address, and otherwise null if anything is invalid.
func ipInAnyRange(version scalar.IPVersion, ip scalar.Value, ranges []scalar.Value) scalar.Value {
	a := version.Comparable(ip)
	var known []netip.Prefix
	var tests []*chsql.Expr
	for _, r := range scalar.Flatten(ranges) {
		if prefix, ok := version.Known(r); ok {
			known = append(known, prefix)
		} else if r.Kind() == types.Dynamic && r.Const == nil {
			tests = append(tests, ipInArray(a, scalar.AsArray(r)))
		} else {
			bounds := version.Comparable(scalar.ToString(r))
			tests = append(tests, chsql.T("$0 >= $1 AND $0 <= $2", a.Number, bounds.Number, bounds.Last()))
		}
	}
	if len(tests) == 0 {
		return scalar.Bool(true, a.InAny(known...)).WithClue(scalar.RangeClue(ip, known))
	}
	if len(known) > 0 {
		tests = append(tests, a.InAny(known...))
	}
	return scalar.Bool(true, chsql.Or(tests...))
}

// ipInArray parses the ranges apart from the address, so that the server does it once for a constant array.
func ipInArray(a scalar.IPAddress, ranges scalar.Array) *chsql.Expr {
	bounds := ranges.Each(func(element scalar.Value) *chsql.Expr {
		r := a.Version.Comparable(scalar.ToString(element))
		return chsql.Call("tuple", r.Number, r.Last())
	})
	found := chsql.T(`once number = $0; multiIf(isNull(number), NULL,
		arrayExists(r -> ifNull(number >= r.1 AND number <= r.2, false), $1), true,
		arrayExists(r -> isNull(r.1), $1), NULL, false)`, a.Number, bounds)
	return chsql.If(ranges.Valid, found, chsql.Null)
}

// ipv4RangeToCIDRList needs no loop. Of the whole blocks of one size in the range, only the first and
// the last can lack the neighbour with which they would form a larger block.
func ipv4RangeToCIDRList(c *Call) scalar.Value {
	first, last := scalar.IPv4.Parse(c.Args[0]).Number, scalar.IPv4.Parse(c.Args[1]).Number
	return scalar.Array{
		Elem:  types.Of(types.String),
		Valid: chsql.T("ifNull($0 <= $1, false)", first, last),
		Items: chsql.T(`once bounds = (toInt64(ifNull($0, 0)), toInt64(ifNull($1, 0)) + 1);
			arrayMap(block -> IPv4NumToString(toUInt32(block.1)) || '/' || toString(block.2),
				arraySort(arrayFlatten(arrayMap(spare ->
				let size = bitShiftLeft(toInt64(1), spare);
				let low = intDiv(bounds.1 + size - 1, size);
				let high = intDiv(bounds.2, size) - 1;
				arrayFilter((block, lone) -> lone AND low <= high,
					[(low * size, 32 - spare), (high * size, 32 - spare)], [low % 2 = 1, high % 2 = 0]),
				range(33)))))`, first, last),
	}.Value()
}
