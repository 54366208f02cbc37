// Package scalar gives SQL expressions Kusto's meaning: typed values, conversions and operators.
package scalar

import (
	"slices"

	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/refuse"
	"github.com/kql-go/kql/translate/internal/types"
)

// Value is a typed scalar expression.
type Value struct {
	Type types.Type
	// X computes the value in the representation that Type describes. Use SQL for the canonical one.
	X *chsql.Expr
	// Const is set if the value is known while translating.
	Const *types.Const
	hint  *hint
}

// hint is a cheaper way to the same value. Dropping it never changes a result.
type hint struct {
	// The value is the JSON at path in root, which need not be valid JSON.
	root *chsql.Expr
	path []*chsql.Expr
	// respells says that the datetimes in root have yet to get Kusto's spelling.
	respells bool
	// The value is at objectPath in the JSON column object, which has the typed paths typedPaths.
	object     *chsql.Expr
	objectPath string
	typedPaths *types.Detail
	// present is the condition that the value is not null.
	present *chsql.Expr
	// The value is inner where valid holds, and otherwise null.
	valid *chsql.Expr
	inner *Value
	// orEmpty is tostring of the value.
	orEmpty *chsql.Expr
	floor   *Floor
	// alphabet holds, in lower case, all the characters that a string can have.
	alphabet string
	// spelled is the array or map that a string is the JSON text of.
	spelled *Value
	clue    clue
}

var noHint hint

func (v Value) hints() *hint {
	if v.hint == nil {
		return &noHint
	}
	return v.hint
}

// Kind returns the KQL type.
func (v Value) Kind() types.Kind { return v.Type.Kind }

// With returns a value of the same type that x computes.
func (v Value) With(x *chsql.Expr) Value { return Value{Type: v.Type, X: x} }

// Column is a named value.
type Column struct {
	Name string
	Value
}

// Extended returns a copy of the columns in which each added one replaces that of its name, or else is appended.
func Extended(columns []Column, added ...Column) []Column {
	columns = append(make([]Column, 0, len(columns)+len(added)), columns...)
	for _, c := range added {
		if i := slices.IndexFunc(columns, func(old Column) bool { return old.Name == c.Name }); i >= 0 {
			columns[i] = c
		} else {
			columns = append(columns, c)
		}
	}
	return columns
}

// Rebuild returns v with f applied to each expression that it is made of.
func (v Value) Rebuild(f func(*chsql.Expr) *chsql.Expr) Value {
	v.X = f(v.X)
	if v.hint == nil {
		return v
	}
	h := *v.hint
	for _, x := range [...]**chsql.Expr{&h.root, &h.object, &h.present, &h.valid, &h.orEmpty} {
		if *x != nil {
			*x = f(*x)
		}
	}
	h.path = slices.Clone(h.path)
	for i, step := range h.path {
		h.path[i] = f(step)
	}
	if h.inner != nil {
		inner := h.inner.Rebuild(f)
		h.inner = &inner
	}
	if h.spelled != nil {
		spelled := h.spelled.Rebuild(f)
		h.spelled = &spelled
	}
	if h.floor != nil {
		floor := *h.floor
		floor.Of = floor.Of.With(f(floor.Of.X))
		h.floor = &floor
	}
	v.hint = &h
	return v
}

// OnlyIf returns an aggregated value that sees only the rows where condition holds.
func (v Value) OnlyIf(condition *chsql.Expr) Value {
	return v.Rebuild(func(x *chsql.Expr) *chsql.Expr { return chsql.OnlyIf(x, condition) })
}

// IsNullConst reports whether v is known to be null.
func (v Value) IsNullConst() bool { return v.Const != nil && v.Const.Null }

// New types an expression. An integer or timespan may have any integer type, and dynamic must be
// JSON text. Every other kind must have its canonical type. A string that is NULL reads as "".
func New(k types.Kind, nullable bool, x *chsql.Expr) Value {
	t := types.Type{Kind: k, Nullable: nullable}
	switch {
	case k.IsInteger() || k == types.Timespan:
		if !x.IsCall("toInt64") {
			t.Store = types.Castable
		}
	case k == types.Dynamic && nullable:
		return Value{Type: types.JSON, X: chsql.T("ifNull($0, '')", x)}
	}
	return Value{Type: t, X: x}
}

// Bool types a condition.
func Bool(nullable bool, x *chsql.Expr) Value { return New(types.Bool, nullable, x) }

// Text types a string expression that is never NULL.
func Text(x *chsql.Expr) Value { return New(types.String, false, x) }

// JSON types an expression that gives compact JSON text and is never NULL.
func JSON(x *chsql.Expr) Value { return Value{Type: types.JSON, X: x} }

// MayBeNull reports whether SQL may be of a Nullable type.
func (v Value) MayBeNull() bool {
	return v.Kind() != types.String && v.Kind() != types.Dynamic && (v.Type.Nullable || v.Type.Store == types.Unsigned)
}

// AnyNullable reports whether any of the values MayBeNull.
func AnyNullable(values ...Value) bool {
	for _, v := range values {
		if v.MayBeNull() {
			return true
		}
	}
	return false
}

// SQL returns the value in the canonical representation of its kind, which for dynamic is JSON
// text. An integer constant stays a bare literal.
func (v Value) SQL() *chsql.Expr {
	switch {
	case v.Kind() == types.Dynamic:
		return v.json()
	case v.Kind() == types.String && v.Type.Nullable:
		return chsql.Call("ifNull", v.cast(), chsql.Empty)
	}
	return v.cast()
}

// cast converts a scalar to its canonical type and keeps NULL.
func (v Value) cast() *chsql.Expr {
	k := v.Kind()
	switch {
	case k == types.Invalid:
		refuse.Unsupported("the column has a ClickHouse type that KQL cannot read")
	case v.Type.Store == types.Canonical:
		return v.X
	case v.Type.Store == types.Unsigned:
		return narrowed(v.X)
	case k == types.Real:
		return chsql.Call("toFloat64", v.X)
	case k == types.Decimal:
		return chsql.T("toDecimal256($0, 34)", v.X)
	case k == types.String:
		return chsql.Call("toString", v.X)
	case v.Type.Store == types.Days:
		// ClickHouse 24.8 would wrap a day after 2106.
		return chsql.Cast(chsql.Call("toDate32", v.X), types.Type{Kind: k, Nullable: v.Type.Nullable}.SQL())
	case k == types.DateTime:
		// The primary key sees through CAST, and not through toDateTime64 with a time zone.
		return chsql.Cast(v.X, types.Type{Kind: k, Nullable: v.Type.Nullable}.SQL())
	}
	return chsql.Call("toInt64", v.X)
}

// Canonical returns the value with SQL as its expression.
func (v Value) Canonical() Value {
	t := types.Type{Kind: v.Kind(), Nullable: v.MayBeNull(), SplitKeys: SplitsKeys(v)}
	return Value{Type: t, X: v.SQL(), Const: v.Const}
}

// Exact is Canonical, with integer constants widened too.
func (v Value) Exact() Value {
	c := v.Canonical()
	if v.Const != nil && (v.Kind().IsInteger() || v.Kind() == types.Timespan) && !v.Const.Null &&
		!c.X.IsCall("toInt64") {
		c.X = chsql.Call("toInt64", c.X)
	}
	return c
}

// Whole is Exact, except that it keeps a UInt64 past the largest long.
func (v Value) Whole() Value {
	if v.Type.Store == types.Unsigned {
		return v.With(v.X)
	}
	return v.Exact()
}

// Key returns the cheapest form of v in which equal values are equal and order is Kusto's.
func (v Value) Key() Value {
	t := v.Type
	switch {
	case t.Kind == types.String && (t.Nullable || t.Store != types.Canonical),
		t.Store == types.Subsecond && t.Scale > 7 && v.hints().floor == nil,
		t.Kind == types.Dynamic, t.Kind == types.Invalid:
		return v.Canonical()
	}
	return Value{Type: t, X: v.X, Const: v.Const}
}

// T is chsql.T over the canonical SQL of values.
func T(template string, values ...Value) *chsql.Expr {
	return chsql.T(template, SQLs(values)...)
}

// SQLs returns the canonical SQL of each value.
func SQLs(values []Value) []*chsql.Expr {
	all := make([]*chsql.Expr, len(values))
	for i, v := range values {
		all[i] = v.SQL()
	}
	return all
}

// Eval types a template whose result is null only where one of the values is.
func Eval(k types.Kind, template string, values ...Value) Value {
	return New(k, AnyNullable(values...), T(template, values...))
}

// EvalOrNull types a template that may give NULL by itself.
func EvalOrNull(k types.Kind, template string, values ...Value) Value {
	return New(k, true, T(template, values...))
}

// IsNull is isnull(v).
func IsNull(v Value) *chsql.Expr {
	h := v.hints()
	switch {
	case v.Const != nil:
		return boolLiteral(v.Const.Null)
	case h.inner != nil:
		return chsql.Or(chsql.Not(h.valid), IsNull(*h.inner))
	case h.present != nil:
		return chsql.Not(h.present)
	case v.Type.Store == types.Boxed:
		if !v.Type.Elem.Nullable {
			return chsql.False
		}
	case v.Type.Store >= types.Array && v.Type.Store <= types.Object:
		return chsql.False
	case v.Type.Store == types.Variant:
		return chsql.Call("isNull", v.X)
	case v.Kind() == types.Dynamic:
		return T("$0 IN ('', 'null')", v)
	case v.Kind() == types.String || !v.Type.Nullable:
		return chsql.False
	}
	return chsql.Call("isNull", v.X)
}

// IsEmpty is isempty(v).
func IsEmpty(v Value) *chsql.Expr {
	switch v.Kind() {
	case types.String, types.Dynamic:
		return T("$0 = ''", ToString(v))
	default:
		return IsNull(v)
	}
}

func boolLiteral(b bool) *chsql.Expr {
	if b {
		return chsql.True
	}
	return chsql.False
}
