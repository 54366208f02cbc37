package chsql

import (
	"slices"
	"strings"

	"github.com/kql-go/kql/internal/server"
	"github.com/kql-go/kql/translate/internal/refuse"
)

// minNamedSize is the size from which a repeated expression is named instead of written again.
const minNamedSize = 7

// scope is what the printer knows of the SELECT that it is writing.
type scope struct {
	*Select
	names []string // of the outputs; "" if unused
	// aliases shadow columns of the same name throughout the SELECT, so those get qualified.
	aliases     nameSet
	left, right string // table aliases, if any column is qualified
	uses        map[*Expr]int
	named       map[*Expr]string
}

func (p *printer) selectStatement(q *Query, s *Select) {
	outer := p.scope
	p.scope = &scope{Select: s, names: p.outputNames(q)}
	if p.Check != nil {
		p.checkClauses(s)
	}
	p.findShadows()
	p.with()
	p.outputs()
	p.from()
	guard, where := p.typeGuard(s.From), s.Where
	if guard != nil && len(s.LimitBy) > 0 {
		guard, where = nil, And(where, Not(guard))
	}
	if where != nil && where != True {
		p.clause("WHERE")
		p.expr(where, 0)
	}
	p.keys("GROUP BY", s.GroupBy)
	if len(s.OrderBy) > 0 {
		p.clause("ORDER BY")
		p.sortKeys(s.OrderBy, p.sortKey)
	}
	if s.Limit != nil {
		p.clause("LIMIT")
		p.expr(s.Limit, 0)
		p.keys("BY", s.LimitBy)
	}
	if guard != nil {
		p.clause("OFFSET")
		p.expr(guard, 0)
	}
	p.scope = outer
}

func (p *printer) checkClauses(s *Select) {
	checkIf := func(used bool, clause string) {
		if used {
			p.Check(clause)
		}
	}
	checkIf(p.Global, server.Distributed)
	checkIf(s.Join != nil, server.Join)
	checkIf(s.Join != nil && s.Join.Kind != "ALL INNER", server.OuterJoin)
	checkIf(len(s.GroupBy) > 0, server.GroupBy)
	checkIf(s.Aggregated && len(s.GroupBy) == 0, server.AggregateAllRows)
	checkIf(len(s.OrderBy) > 0, server.OrderBy)
	for _, source := range s.sources() {
		checkIf(slices.ContainsFunc(source.state.used, func(column *Expr) bool {
			return source.Documents[column.Name]
		}), server.Documents)
	}
}

func (p *printer) needsAlias(i int) bool {
	e := p.scope.Outputs[i]
	if p.isNameless(e) {
		return false
	}
	return e.op != opColumn || p.scope.Join != nil || p.columnName(e) != p.scope.names[i]
}

func (p *printer) findShadows() {
	s := p.scope
	for i, name := range s.names {
		if name != "" && p.needsAlias(i) {
			s.aliases.add(name)
		}
	}
	shadowed := func(column *Expr) bool { return s.aliases.has(p.columnName(column)) }
	if s.Join != nil {
		s.left, s.right = p.generate('t'), p.generate('t')
	} else if s.From != nil && slices.ContainsFunc(s.From.state.used, shadowed) {
		s.left = p.generate('t')
	}
}

// aliasOf returns the alias of the output that e is, or "". An array's element keeps its own name: ClickHouse 24.8
// takes an alias of it that is also the array's name for the array.
func (p *printer) aliasOf(e *Expr) string {
	if e.op == opColumn || e.op == opItem || p.isNameless(e) || p.ColumnsHideAliases && !e.IsConstant() {
		return ""
	}
	for i, output := range p.scope.Outputs {
		if output == e && p.scope.names[i] != "" {
			return p.scope.names[i]
		}
	}
	return ""
}

// with names the large expressions that the SELECT uses more than once.
func (p *printer) with() {
	s := p.scope
	var order []*Expr
	var count func(e *Expr)
	count = func(e *Expr) {
		const longString = 200
		if e.IsCall(dependentName) {
			e = e.Args[0]
		}
		if e.IsCall(rowName) {
			for _, member := range p.operands(e) {
				count(member)
			}
			return
		}
		if p.isExternal(e) {
			// Its items are not in the SQL at all.
			return
		}
		if e.size < minNamedSize && len(e.Name) < longString {
			e.eachChild(count)
			return
		}
		if e.size > maxExprSize || e.depth > maxExprDepth {
			refuse.Limit("an expression is too large or too deeply nested for ClickHouse")
		}
		if s.uses == nil {
			s.uses = map[*Expr]int{}
		}
		s.uses[e]++
		if s.uses[e] == 1 {
			e.eachChild(count)
			order = append(order, e)
		}
	}
	for i, name := range s.names {
		if name != "" {
			count(s.Outputs[i])
		}
	}
	s.eachInput(count)
	s.eachKey(func(e *Expr) {
		if p.aliasOf(e) == "" {
			count(e)
		}
	})
	if s.ArrayJoin != nil {
		// Written in place, a subquery's aliases are confused with those of this SELECT.
		for _, array := range s.ArrayJoin.Arrays {
			if array.Has(HasSubquery) {
				order = append(order, array)
				delete(s.uses, array)
			}
		}
	}
	p.defineRepeated(order)
}

func (p *printer) defineRepeated(candidates []*Expr) {
	s := p.scope
	namesLambdas := !p.ArrayJoinHidesLambdas || s.ArrayJoin == nil
	for _, e := range candidates {
		canName := e.IsClosed() && (e.op != opLambda || e.IsConstant() && namesLambdas) && !p.isExternal(e)
		if s.uses[e] == 1 || s.named[e] != "" || !canName {
			continue
		}
		if s.named == nil {
			s.named = map[*Expr]string{}
			p.write("WITH ")
		}
		p.comma(len(s.named))
		p.expr(e, 0)
		s.named[e] = p.generate('e')
		p.write(" AS ", s.named[e])
	}
	if s.named != nil {
		p.separate()
	}
}

func (p *printer) outputs() {
	s := p.scope
	p.write("SELECT ")
	written := 0
	for i, name := range s.names {
		if name == "" {
			continue
		}
		p.comma(written)
		p.expr(s.Outputs[i], 0)
		if p.needsAlias(i) {
			p.write(" AS ")
			p.name(name)
		}
		written++
	}
	if written == 0 {
		p.write("1")
	}
}

func (p *printer) from() {
	s := p.scope
	if s.From != nil {
		p.clause("FROM")
		p.source(s.From, s.left)
	} else if s.ArrayJoin != nil {
		p.clause("FROM")
		p.write("system.one")
	}
	if j := s.Join; j != nil {
		keyword := j.Kind + " JOIN"
		if p.Global {
			keyword = "GLOBAL " + keyword
		}
		p.clause(keyword)
		p.source(j.Right, s.right)
		if j.On != nil {
			p.write(" ON ")
			p.expr(j.On, 0)
		}
	}
	if j := s.ArrayJoin; j != nil {
		p.clause(map[bool]string{false: "ARRAY JOIN", true: "LEFT ARRAY JOIN"}[j.Left])
		for i, array := range j.Arrays {
			p.comma(i)
			p.expr(array, 0)
			p.write(" AS ", p.local(j.Items[i], 'a'))
		}
	}
}

func (p *printer) source(s *Source, alias string) {
	switch {
	case s.Query != nil && p.isBetterInView(s.Query):
		p.view(s.Query)
	case s.Query != nil:
		p.subquery(s.Query, false)
	case s.recursion != nil:
		p.write(s.recursion.name)
	case s.Function != nil:
		// A table function cannot see the names that its SELECT defines.
		outer := p.scope
		p.scope = &scope{Select: &Select{}}
		p.expr(s.Function, 0)
		p.scope = outer
	case s.SQL != "":
		p.write("(", s.SQL, "\n)")
	default:
		if s.Database != "" {
			p.name(s.Database)
			p.write(".")
		}
		p.name(s.Table)
	}
	if alias != "" {
		p.write(" AS ", alias)
	}
}

// typeGuard is folded to 0 when the server analyses the query, so it also fails on an empty table,
// which throwIf would not. It is cheapest as an OFFSET, where it does not disturb the filter.
func (p *printer) typeGuard(s *Source) *Expr {
	if s == nil || s.Types == nil {
		return nil
	}
	var unchanged *Expr
	isUnstored := func(column *Expr) bool { return s.Unstored[column.Name] }
	if len(s.state.used) > 0 && (!s.state.matched || slices.ContainsFunc(s.state.used, isUnstored)) {
		names := make([]string, len(s.state.used))
		for i, column := range s.state.used {
			names[i] = s.Types[column.index]
		}
		// The 0 keeps the server from naming the tuple's elements after the columns, as 24.8 does.
		actual := Call("toTypeName", Call("tuple", append(slices.Clip(s.state.used), Int(0))...))
		expected := "Tuple(" + strings.Join(names, ", ") + ", UInt8)"
		if slices.ContainsFunc(names, hasLayout) {
			actual, expected = withoutLayout(actual, expected)
		}
		unchanged = Call("equals", actual, String(expected))
	}
	if s.state.matched {
		unchanged = And(unchanged, s.sameColumns())
	}
	if unchanged == nil {
		return nil
	}
	return T("toUInt8(if($0, '0', '"+StaleSchemaMessage+"'))", unchanged)
}

// hasLayout reports whether toTypeName may spread a type over several lines, as it does a named tuple.
func hasLayout(sqlType string) bool {
	return strings.Contains(sqlType, "Tuple(") || strings.Contains(sqlType, "Nested(")
}

func withoutLayout(actual *Expr, expected string) (*Expr, string) {
	return T(`replaceRegexpAll($0, '[ \n]', '')`, actual), strings.NewReplacer(" ", "", "\n", "").Replace(expected)
}

func (p *printer) keys(keyword string, keys []*Expr) {
	for i, key := range keys {
		p.comma(i)
		if i == 0 {
			p.clause(keyword)
		}
		p.key(key)
	}
}

func (p *printer) key(e *Expr) {
	if alias := p.aliasOf(e); alias != "" {
		p.name(alias)
	} else {
		p.expr(e, 0)
	}
}

// sortKey hides a column that is named all, which older servers take for ORDER BY ALL even in quotes.
func (p *printer) sortKey(e *Expr) {
	start := len(p.out)
	p.key(e)
	if written := p.out[start:]; len(written) == len("`all`") && strings.EqualFold(string(written), "`all`") {
		p.out = slices.Insert(p.out, start, []byte("materialize(")...)
		p.write(")")
	}
}

func (p *printer) sortKeys(keys []SortKey, write func(*Expr)) {
	for i, key := range keys {
		p.comma(i)
		write(key.X)
		if key.Desc {
			p.write(" DESC")
		}
		if key.NullsFirst {
			p.write(" NULLS FIRST")
		}
	}
}
