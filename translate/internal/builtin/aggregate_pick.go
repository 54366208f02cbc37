package builtin

import (
	"fmt"
	"slices"

	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/scalar"
	"github.com/kql-go/kql/translate/internal/types"
)

func init() {
	const extreme = "by:orderable, returned:any...?* -> same"
	declareAggregates(
		Function{
			Name: "arg_max", Aliases: []string{"argmax"}, Signature: extreme, Columns: func(c *Call) []scalar.Column {
				return rowOfExtremum(c, "max", "argMax")
			},
		},
		Function{
			Name: "arg_min", Aliases: []string{"argmin"}, Signature: extreme, Columns: func(c *Call) []scalar.Column {
				return rowOfExtremum(c, "min", "argMin")
			},
		},
		Function{
			Name: "take_any", Aliases: []string{"any"}, Signature: "values:any...* -> same", Columns: anyRow,
			If: &IfForm{Name: "take_anyif", Column: "$"},
		},
		Function{
			Name: "anyif", Signature: "value:any, predicate:bool -> same", Column: "anyif_$",
			Translate: func(c *Call) scalar.Value {
				return anyValue(c.Args[0], false).OnlyIf(scalar.Definite(c.Args[1]))
			},
		},
	)
}

// pickable returns v in a representation that is null for a group without rows, if there can be one. A native
// array or bag stays as it is, and pickedValue sees to that case.
func pickable(v scalar.Value, groupsHaveRows bool) scalar.Value {
	if groupsHaveRows || isNative(v) {
		return v.With(v.X)
	}
	return scalar.NullByDefault(v)
}

func isNative(v scalar.Value) bool {
	return v.Type.Store >= types.Array && v.Type.Store <= types.Object
}

// pickedValue types the aggregate of a pickable value.
func pickedValue(v scalar.Value, aggregated *chsql.Expr, groupsHaveRows bool) scalar.Value {
	if groupsHaveRows || !isNative(v) {
		return v.With(aggregated)
	}
	return scalar.Guard(chsql.T("@count() > 0"), v.With(aggregated))
}

// picked returns the values of the one row that an aggregate picks. The tuple also keeps the aggregate
// from passing over a row whose value is NULL.
func picked(values []scalar.Value, groupsHaveRows bool, aggregate string, rank ...*chsql.Expr) []scalar.Value {
	values, members := slices.Clone(values), make([]*chsql.Expr, len(values))
	for i, v := range values {
		values[i] = pickable(v, groupsHaveRows)
		members[i] = values[i].X
	}
	if len(values) == 1 && !values[0].Type.Nullable && values[0].Kind() != types.Dynamic {
		return []scalar.Value{values[0].With(chsql.Aggregate(aggregate, nil, append(members, rank...)...))}
	}
	row := chsql.Aggregate(aggregate, nil, append([]*chsql.Expr{chsql.Row(members...)}, rank...)...)
	for i, v := range values {
		values[i] = pickedValue(v, chsql.Member(row, i), groupsHaveRows)
	}
	return values
}

// extremeRow returns the values of the row that argMax or argMin picks. A group whose keys are all
// null still gives one of its rows.
func extremeRow(c *Call, aggregate string) []scalar.Value {
	by, values := c.Args[0], c.Args[1:]
	unhashable := func(v scalar.Value) bool {
		return v.Type.Store == types.Object || v.Type.Store == types.Variant || v.Type.Store == types.Tuple
	}
	if (by.Kind().IsInteger() || by.Kind().IsTime()) && c.Ordinal() == nil &&
		!slices.ContainsFunc(values, unhashable) && (len(values) > 1 || by.Type.Nullable) {
		return pickedApart(values, c.GroupsHaveRows, aggregate, by)
	}
	if by.Kind() == types.String || by.Kind() == types.Real {
		by = by.Canonical()
	}
	switch {
	case !by.Type.Nullable:
		return picked(values, c.GroupsHaveRows, aggregate, by.X)
	case aggregate == "argMin":
		return picked(values, c.GroupsHaveRows, aggregate, chsql.T("(isNull($0), assumeNotNull($0))", by.X))
	}
	return picked(values, c.GroupsHaveRows, aggregate, chsql.T("(isNotNull($0), assumeNotNull($0))", by.X))
}

// pickedApart uses an aggregate for each value, which is several times faster than one for a tuple.
// They break ties each in its own way, so the rank ends in a hash of the values: rows that still tie are alike.
func pickedApart(values []scalar.Value, groupsHaveRows bool, aggregate string, by scalar.Value) []scalar.Value {
	key := by.X
	if by.Kind() == types.DateTime {
		key = scalar.TimeRank(by)
	}
	key = chsql.Call("toInt128", key)
	if by.Type.Nullable {
		key = chsql.T("ifNull($0, bitShiftLeft(toInt128($1), 65))", key,
			chsql.Int(map[string]int{"argMax": -1, "argMin": 1}[aggregate]))
	}
	values, members := slices.Clone(values), make([]*chsql.Expr, len(values))
	for i, v := range values {
		values[i] = pickable(v, groupsHaveRows)
		members[i] = values[i].X
	}
	row := chsql.Row(members...)
	rank := chsql.Call("plus", chsql.T("bitShiftLeft($0, 60)", key),
		chsql.Call("bitShiftRight", chsql.Call("cityHash64", row), chsql.Int(4)))
	for i, v := range values {
		x := chsql.Aggregate(aggregate, nil, v.X, rank)
		if v.Type.Nullable || v.Type.Store == types.Boxed {
			x = chsql.T("$0.1", chsql.Aggregate(aggregate, nil, chsql.Call("tuple", v.X), rank))
		}
		values[i] = pickedValue(v, chsql.Needing(x, row, i), groupsHaveRows)
	}
	return values
}

func rowOfExtremum(c *Call, name, aggregate string) []scalar.Column {
	prefix, first := "", c.ArgNames[0]
	if c.Name == "arg"+name || first == "" {
		first = name + "_" + first
	}
	if c.Name == "arg"+name {
		prefix = first + "_"
	}
	columns := []scalar.Column{{Name: first, Value: Aggregate(name).Translate(c)}}
	for n, v := range extremeRow(c, aggregate) {
		i := n + 1
		column := scalar.Column{Name: prefix + c.ArgNames[i], Value: v}
		if c.ArgNames[i] == "" {
			column.Name = fmt.Sprintf("%s_%s_arg%d", name, c.ArgNames[0], i)
		}
		columns = append(columns, column)
	}
	return columns
}

func anyRow(c *Call) []scalar.Column {
	columns := make([]scalar.Column, len(c.Args))
	for i, v := range picked(c.Args, c.GroupsHaveRows, "any") {
		name := c.ArgNames[i]
		switch {
		case c.Name == "any" && (name != "" || len(c.Args) == 1):
			columns[i].Name = "any_" + name
		case name == "":
			columns[i].Name = fmt.Sprintf("any_arg%d", i)
		default:
			columns[i].Name = name
		}
		columns[i].Value = v
		if len(c.Args) == 1 {
			columns[i].Value = anyValue(c.Args[0], c.GroupsHaveRows)
		}
	}
	return columns
}

// anyValue prefers a value that is neither null nor empty.
func anyValue(v scalar.Value, groupsHaveRows bool) scalar.Value {
	if v.Kind() == types.String || v.Kind() == types.Dynamic {
		v = v.Canonical()
		return v.With(chsql.Aggregate("anyIf", nil, v.X, chsql.Not(scalar.IsEmpty(v))))
	}
	v = pickable(v, groupsHaveRows)
	return v.With(chsql.Aggregate("any", nil, v.X))
}
