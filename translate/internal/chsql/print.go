package chsql

import (
	"strings"
	"sync"

	"github.com/kql-go/kql/internal/server"
	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/translate/internal/refuse"
)

// What a server accepts by default, with some room to spare.
const (
	maxQueryDepth = 90
	maxExprDepth  = 300
	maxExprSize   = 200_000
	maxSelects    = 2000
	maxTextSize   = 16 << 20
)

// Style chooses how a query is written.
type Style struct {
	// Indent puts each clause on a line of its own.
	Indent bool
	// Global sends the subqueries of IN and JOIN to the shards, for Distributed tables.
	Global bool
	// ExternalLists moves long sets of constants into Text.Lists.
	ExternalLists bool
	// IsStored is for the SELECT of a materialized view, which cannot read a table function.
	IsStored bool
	// ColumnsHideAliases is for a server that prefers a column to an alias of the same name.
	ColumnsHideAliases bool
	// ArrayJoinHidesLambdas is for a server that fails on a named lambda in an ARRAY JOIN.
	ArrayJoinHidesLambdas bool
	// HashesSubqueries is for a server that is slow to analyse a large SELECT over a large subquery.
	HashesSubqueries bool
	// Check, if set, is told of each function that is written, and of the clauses that package server names.
	Check func(used string)
}

type printer struct {
	Style
	out       []byte
	gaps      []gap
	prefix    string
	counters  [26]int
	seen      map[*Expr]bool
	lists     []List
	members   map[*Expr][]int  // of each Row, the positions that are read
	locals    map[*Expr]string // lambda variables and ARRAY JOIN items
	shared    []Text           // "name AS (query)" for the queries that are read repeatedly
	ungrouped []ungrouped
	reached   []*Query
	indent    int
	result    *Select // the outermost
	current   *Query
	scope     *scope
	// sharedNames holds the name of each query in shared.
	sharedNames map[*Query]string
	// openRecursions counts the recursive queries that are being written, and views all views so far.
	openRecursions, views int64
}

// textBuffer holds the SQL of most queries while it is written.
type textBuffer [8 << 10]byte

var textBuffers = sync.Pool{New: func() any { return new(textBuffer) }}

// Print writes a query of one SELECT.
func Print(q *Query, style Style) Text {
	buffer, _ := textBuffers.Get().(*textBuffer)
	defer textBuffers.Put(buffer)
	p := &printer{Style: style, prefix: "_", out: buffer[:0], result: q.Selects[0]}
	p.useAll(q)
	p.keepAggregates()
	p.query(q)
	if q.state.depth > maxQueryDepth {
		refuse.Limit("the query needs more than %d nested subqueries", maxQueryDepth)
	}
	if len(p.shared) > 0 {
		p.prependShared()
	}
	return Text{sql: string(p.out), gaps: p.gaps, Lists: p.lists}
}

// PrintRows writes rows of constants as they follow VALUES.
func PrintRows(rows [][]*Expr) Text {
	p := &printer{prefix: "_", scope: &scope{Select: &Select{}}}
	for i, row := range rows {
		p.comma(i)
		p.list("(", row, ")")
	}
	return Text{sql: string(p.out), gaps: p.gaps}
}

func (p *printer) check(used string) {
	if p.Check != nil {
		p.Check(used)
	}
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.out = append(p.out, part...)
	}
}

func (p *printer) name(name string) { p.out = sqltext.AppendQuoted(p.out, name, '`') }

func (p *printer) newline() {
	if p.Indent {
		p.write("\n", strings.Repeat("  ", p.indent))
	}
}

func (p *printer) separate() {
	p.newline()
	if !p.Indent {
		p.write(" ")
	}
}

func (p *printer) clause(keyword string) {
	p.separate()
	p.write(keyword, " ")
}

func (p *printer) query(q *Query) {
	outer := p.current
	p.current = q
	q.state.cost = len(q.Selects)
	for i, s := range q.Selects {
		if i > 0 {
			p.separate()
			p.write("UNION ALL")
			p.separate()
		}
		p.selectStatement(q, s)
	}
	if len(p.out) > maxTextSize {
		refuse.Limit("the SQL would be longer than %d MiB", maxTextSize>>20)
	}
	p.current = outer
}

// prependShared runs last, since printing the body is what finds the shared queries.
func (p *printer) prependShared() {
	body := Text{sql: string(p.out), gaps: p.gaps}
	p.out, p.gaps = nil, nil
	p.write("WITH ")
	for i, definition := range p.shared {
		p.comma(i)
		p.splice(definition)
	}
	if strings.HasPrefix(body.sql, "WITH ") {
		p.write(",")
		body.sql = strings.Repeat(" ", len("WITH")) + body.sql[len("WITH"):]
	}
	p.separate()
	p.splice(body)
}

func (p *printer) comma(i int) {
	if i > 0 {
		p.write(", ")
	}
}

func (p *printer) splice(text Text) {
	for _, g := range text.gaps {
		p.gaps = append(p.gaps, gap{g.at + len(p.out), g.offset})
	}
	p.write(text.sql)
}

// subquery writes q in brackets, or the name under which it is shared.
func (p *printer) subquery(q *Query, asExpr bool) {
	if asExpr {
		p.check(server.Subquery)
	}
	switch {
	case q.state.reads == 1:
		p.bracketed(q)
	case asExpr:
		p.write("(SELECT * FROM ", p.share(q), ")")
	default:
		p.write(p.share(q))
	}
	reader := &p.current.state
	reader.depth = max(reader.depth, q.state.depth+1)
	reader.cost += q.state.cost
	if reader.cost > maxSelects {
		refuse.Limit("the query expands to more than %d subqueries", maxSelects)
	}
}

func (p *printer) bracketed(q *Query) {
	p.write("(")
	p.indent++
	p.newline()
	if q.Recursion != nil {
		p.recursive(q)
	} else {
		p.query(q)
	}
	p.indent--
	p.newline()
	p.write(")")
}

func (p *printer) share(q *Query) string {
	if p.sharedNames[q] == "" {
		p.check(server.With)
		if p.sharedNames == nil {
			p.sharedNames = map[*Query]string{}
		}
		out, gaps, indent := p.out, p.gaps, p.indent
		p.out, p.gaps, p.indent = nil, nil, 0
		p.sharedNames[q] = p.generate('q')
		p.write(p.sharedNames[q], " AS ")
		p.bracketed(q)
		p.shared = append(p.shared, Text{sql: string(p.out), gaps: p.gaps})
		p.out, p.gaps, p.indent = out, gaps, indent
	}
	return p.sharedNames[q]
}
