package chsql

import (
	"math"
	"slices"
	"strconv"
)

// For each function of a SELECT, some releases hash all of the subquery that it reads, so the time that they take to
// analyse a query follows the product of the two sizes. They do not look into the table function view.

// maxAnalysisCost is a product that takes those releases a few seconds.
const maxAnalysisCost = 1_000_000

// isBetterInView reports whether a source of the current SELECT is worth hiding so.
func (p *printer) isBetterInView(q *Query) bool {
	return p.HashesSubqueries && !p.Global && !p.IsStored && p.openRecursions == 0 &&
		isCostly(ownSize(p.scope.Select, p.current), q)
}

func isCostly(readerSize int64, q *Query) bool {
	return readerSize*wholeSize(q) > maxAnalysisCost && !hasConstantColumn(q)
}

// ownSize counts the nodes that the server makes of one SELECT of q.
func ownSize(s *Select, q *Query) (size int64) {
	count := func(e *Expr) { size += int64(e.size) }
	for i, output := range s.Outputs {
		if q.state.used[i] {
			count(output)
		}
	}
	s.eachInput(count)
	s.eachKey(count)
	return size
}

// wholeSize adds those of all that q reads. Of a view, only the text is hashed, in which nothing is expanded.
func wholeSize(q *Query) int64 {
	const most, expansion = 1 << 30, 8
	if q.state.wholeSize > 0 {
		return q.state.wholeSize
	}
	var size int64
	for _, s := range q.Selects {
		own := ownSize(s, q)
		size += own + 1
		for _, source := range s.sources() {
			switch {
			case source.Query == nil:
			case isCostly(own, source.Query):
				size += wholeSize(source.Query) / expansion
			default:
				size += wholeSize(source.Query)
			}
		}
	}
	q.state.wholeSize = min(size, most)
	return q.state.wholeSize
}

// hasConstantColumn matters since a view makes it an ordinary one, and some functions take only constants.
func hasConstantColumn(q *Query) bool {
	for i, isUsed := range q.state.used {
		if isUsed && isConstantColumn(q, i) {
			return true
		}
	}
	return false
}

func isConstantColumn(q *Query, i int) bool {
	return !slices.ContainsFunc(q.Selects, func(s *Select) bool {
		output := s.Outputs[i]
		if output.op == opColumn && output.source.Query != nil {
			return !isConstantColumn(output.source.Query, int(output.index))
		}
		return !output.IsConstant()
	})
}

// view has shared queries of its own, since it cannot see those around it.
func (p *printer) view(q *Query) {
	out, gaps, shared, sharedNames := p.out, p.gaps, p.shared, p.sharedNames
	p.out, p.gaps, p.shared, p.sharedNames = nil, nil, nil, nil
	p.write("SELECT * FROM ")
	p.subquery(q, false)
	// The server makes up the same names on both sides of a view, and this keeps it from merging their steps.
	// Each has its own limit, since it takes views that differ only in their aliases for one.
	p.views++
	p.write(" LIMIT ", strconv.FormatInt(math.MaxInt64-p.views, 10))
	if len(p.shared) > 0 {
		p.prependShared()
	}
	body := Text{sql: string(p.out), gaps: p.gaps}
	p.out, p.gaps, p.shared, p.sharedNames = out, gaps, shared, sharedNames
	p.write("view(")
	p.splice(body)
	p.write(")")
}
