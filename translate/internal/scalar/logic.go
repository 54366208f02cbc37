package scalar

import (
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/refuse"
	"github.com/kql-go/kql/translate/internal/types"
)

// Condition types a condition, and knows true and false as constants.
func Condition(nullable bool, x *chsql.Expr) Value {
	if x == chsql.True || x == chsql.False {
		return Boolean(x == chsql.True)
	}
	return Bool(nullable, x)
}

// AsBool accepts a bool, or a dynamic value in its place.
func AsBool(v Value) Value {
	if v.Kind() != types.Bool && v.Kind() != types.Dynamic {
		refuse.Type("expected a bool, found a %s", v.Kind())
	}
	return Convert(v, types.Bool)
}

// And is Kusto's and, which treats null as SQL does.
func And(values ...Value) Value {
	return Condition(AnyNullable(values...), chsql.And(SQLs(values)...)).WithClue(clueOfAll(values))
}

// Or is Kusto's or.
func Or(values ...Value) Value {
	return Condition(AnyNullable(values...), chsql.Or(SQLs(values)...)).WithClue(clueOfAny(values))
}

// Not is not(v).
func Not(v Value) Value { return Condition(v.MayBeNull(), chsql.Not(v.SQL())) }

// Filter returns a condition for a place where NULL counts as false.
func Filter(v Value) *chsql.Expr { return chsql.And(v.clue(), stripNullHandling(v.SQL())) }

func stripNullHandling(x *chsql.Expr) *chsql.Expr {
	const maxStripped = 5000 // a shared operand would be copied at each use
	switch {
	case x.IsCall("ifNull") && neverTrue(x.Args[1]):
		return stripNullHandling(x.Args[0])
	case (x.IsCall("and") || x.IsCall("or")) && x.Size() < maxStripped:
		args := make([]*chsql.Expr, len(x.Args))
		for i, arg := range x.Args {
			args[i] = stripNullHandling(arg)
		}
		if x.Name == "or" {
			return chsql.Or(args...)
		}
		return chsql.And(args...)
	}
	return x
}

func neverTrue(x *chsql.Expr) bool {
	return x == chsql.False || x.IsCall("if") && x.Args[1] == chsql.Null && x.Args[2] == chsql.False
}

// Definite returns a condition that is false where v is null.
func Definite(v Value) *chsql.Expr { return orFalse(v.MayBeNull(), v.SQL()).X }

func orFalse(nullable bool, x *chsql.Expr) Value {
	if nullable && x != chsql.False {
		x = chsql.Call("ifNull", x, chsql.False)
	}
	return Condition(false, x)
}
