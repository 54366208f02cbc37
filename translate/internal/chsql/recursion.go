package chsql

import "github.com/kql-go/kql/internal/server"

// Recursion is the name under which a recursive query reads the rows of its latest round.
//
// Such a query has two SELECTs: the first round, and the step to each next one. It ends when a step gives no row.
// Before ClickHouse 26.7 the first round alone decides the types of the columns. No column is left out.
type Recursion struct {
	name string
}

// Latest returns a source for the step of a recursive query, whose columns must have distinct names. No subquery
// that reads it may be read twice, since that would be written outside the recursion.
func (q *Query) Latest() *Source {
	source := &Source{recursion: q.Recursion}
	source.Declare(len(q.Names), func(i int) string { return q.Names[i] })
	return source
}

func (p *printer) recursive(q *Query) {
	p.check(server.With)
	q.Recursion.name = p.generate('r')
	p.write("WITH RECURSIVE ", q.Recursion.name, " AS (")
	p.indent++
	p.newline()
	p.openRecursions++
	p.query(q)
	p.openRecursions--
	p.indent--
	p.newline()
	p.write(")")
	p.clause("SELECT")
	p.write("* FROM ", q.Recursion.name)
}
