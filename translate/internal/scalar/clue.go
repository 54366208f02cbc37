package scalar

import (
	"slices"

	"github.com/kql-go/kql/translate/internal/chsql"
)

// clue is a cheap test that passes wherever a costly condition is true. Only a filter can ask it first, since
// it does not tell where the condition is false from where it is null.
type clue struct {
	condition, test *chsql.Expr
}

// WithClue returns a condition with a test that passes wherever it is true. The test may be nil.
func (v Value) WithClue(test *chsql.Expr) Value {
	if test != nil && v.Const == nil {
		v.hint = &hint{clue: clue{condition: v.X, test: test}}
	}
	return v
}

// clue returns nil once the condition has been rewritten, as when it moves into a subquery.
func (v Value) clue() *chsql.Expr {
	if c := v.hints().clue; c.condition == v.X {
		return c.test
	}
	return nil
}

// clueOfAll is that of a conjunction.
func clueOfAll(conditions []Value) (test *chsql.Expr) {
	for _, v := range conditions {
		test = chsql.And(test, v.clue())
	}
	return test
}

// clueOfAny is that of a disjunction, which has one only if each of its parts does.
func clueOfAny(conditions []Value) *chsql.Expr {
	if slices.ContainsFunc(conditions, func(v Value) bool { return v.clue() == nil }) {
		return nil
	}
	tests := make([]*chsql.Expr, len(conditions))
	for i, v := range conditions {
		tests[i] = v.clue()
	}
	return chsql.Or(tests...)
}
