package scalar

import (
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/types"
)

const year = 366 * types.Day

// Now is now().
func Now() Value { return New(types.DateTime, false, chsql.Clock(0)) }

// Ticks returns a datetime as an Int64 of ticks since 1970.
func Ticks(v Value) *chsql.Expr {
	t := v.Type
	switch {
	case known(v):
		return Long(v.Const.Int).Exact().X
	case v.X.IsCall("reinterpret"):
		return v.X.Args[0]
	case t.Store == types.Seconds:
		return chsql.T("toInt64($0) * 10000000", v.X)
	case t.Store == types.Subsecond && t.Scale > 7:
		return chsql.T("intDiv(reinterpretAsInt64($0), $1)", v.X, chsql.Int(pow10(t.Scale-7)))
	case t.Store == types.Subsecond:
		return chsql.T("reinterpretAsInt64($0) * $1", v.X, chsql.Int(pow10(7-t.Scale)))
	}
	return chsql.Call("reinterpretAsInt64", v.SQL())
}

// TimeRank returns an integer that never orders datetimes against their ticks, and may be cheaper.
func TimeRank(v Value) *chsql.Expr {
	if v.Type.Store == types.Subsecond && !known(v) {
		return chsql.Call("reinterpretAsInt64", v.X)
	}
	return Ticks(v)
}

// ForCalendar returns a datetime as it is stored, as the first argument of a function such as toYear.
func ForCalendar(v Value) *chsql.Expr {
	_, isClock := v.X.ClockOffset()
	if isClock || v.Type.IsNarrowTime() || v.Type.Store == types.Days32 {
		return v.X
	}
	return chsql.AnyYear.On(v.X)
}

func pow10(n uint8) int64 {
	power := int64(1)
	for range n {
		power *= 10
	}
	return power
}

func ticksValue(v Value) Value {
	if v.Const != nil {
		return Constant(types.Const{Kind: types.Long, Int: v.Const.Int, Null: v.Const.Null})
	}
	return Value{Type: types.Type{Kind: types.Long, Nullable: v.MayBeNull()}, X: Ticks(v)}
}

// FromTicks returns the datetime of an Int64 of ticks since 1970 that is known to be in range.
func FromTicks(nullable bool, ticks *chsql.Expr) Value {
	return New(types.DateTime, nullable, chsql.Call("reinterpret", ticks, dateTimeSQL))
}

var dateTimeSQL = chsql.String(types.DateTimeSQL)

// CheckedTicks is FromTicks, with null outside the years 1 to 9999.
func CheckedTicks(ticks *chsql.Expr) Value {
	return FromTicks(true, chsql.T("if($0 >= $1 AND $0 <= $2, $0, NULL)",
		ticks, chsql.Int(types.MinDateTime), chsql.Int(types.MaxDateTime)))
}

func shift(op string, date, span Value) Value {
	if date.IsNullConst() || span.IsNullConst() {
		return Null(types.DateTime)
	}
	small := span.Const != nil && -100*year < span.Const.Int && span.Const.Int < 100*year
	if offset, isClock := date.X.ClockOffset(); isClock && small {
		// A clock is printed as text, which older servers read only from the year 1900 on.
		if moved := foldInteger(op, offset, span.Const.Int); -120*year < moved && moved < 120*year {
			return New(types.DateTime, false, chsql.Clock(moved))
		}
	}
	ticks := integerArithmetic(op, types.Long, ticksValue(date), span)
	if ticks.Const != nil {
		return DateTime(ticks.Const.Int)
	}
	if !small {
		return CheckedTicks(ticks.X)
	}
	shifted := CheckedTicks(ticks.X)
	if date.Type.IsNarrowTime() {
		shifted = FromTicks(date.MayBeNull(), ticks.X)
	}
	if date.X.IsColumn() && date.Type.IsNarrowTime() {
		offset := foldInteger(op, 0, span.Const.Int)
		shifted.hint = &hint{floor: &Floor{Of: date, Ceil: func(t int64) int64 { return t - offset }}}
	}
	return shifted
}

// Floor describes a datetime that rounds another down, so that a filter on it can use an index.
type Floor struct {
	Of Value
	// Ceil returns the earliest value of Of whose rounding is not before the given ticks.
	Ceil func(ticks int64) int64
	// Width is more than the furthest that rounding moves a value, or 0 if it may move it forward.
	Width int64
}

// WithFloor notes that v is a rounded datetime.
func (v Value) WithFloor(f Floor) Value {
	v.hint = &hint{floor: &f}
	return v
}

// IsRounded reports whether v is known to be a rounded datetime.
func (v Value) IsRounded() bool { return v.hints().floor != nil }
