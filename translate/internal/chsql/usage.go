package chsql

import (
	"slices"
	"strconv"
	"strings"
)

// A tree may be printed more than once, so what a printer notes on it names that printer.
type queryState struct {
	owner *printer
	used  []bool
	names []string
	reads int
	cost  int // the SELECTs that the server makes of it
	depth int
	// wholeSize is 0 until it is needed.
	wholeSize int64
}

type sourceState struct {
	owner *printer
	used  []*Expr
	// matched says that some columns are read by pattern.
	matched bool
}

// reach notes one more reader of q, and on the first finds what q itself reads.
func (p *printer) reach(q *Query) {
	if q.state.owner == p {
		q.state.reads++
		return
	}
	q.state = queryState{owner: p, used: make([]bool, len(q.Names)), reads: 1}
	p.reached = append(p.reached, q)
	for _, s := range q.Selects {
		for _, source := range s.sources() {
			if source.state.owner != p {
				source.state = sourceState{owner: p}
			}
			if source.Query != nil {
				p.reach(source.Query)
			} else if source.Function != nil {
				p.use(source.Function)
			}
		}
		s.eachInput(p.use)
		s.eachKey(p.use)
		if s.Aggregated && len(s.GroupBy) == 0 {
			p.ungrouped = append(p.ungrouped, ungrouped{q, s})
		}
	}
	if q.Recursion != nil {
		for i := range q.Names {
			p.useOutput(q, i)
		}
	}
}

type ungrouped struct {
	query *Query
	*Select
}

// keepAggregates gives each aggregation without keys an aggregate, if none of its own is read:
// without one it would give a row for each row that it reads.
func (p *printer) keepAggregates() {
	for n := 0; n < len(p.ungrouped); n++ {
		u, keep := p.ungrouped[n], -1
		for i, output := range u.Outputs {
			if output.Has(HasAggregate) && (keep < 0 || u.query.state.used[i]) {
				keep = i
			}
		}
		p.useOutput(u.query, keep)
	}
}

func (p *printer) useOutput(q *Query, i int) {
	if !q.state.used[i] {
		q.state.used[i] = true
		p.avoid(q.Names[i])
		for _, s := range q.Selects {
			p.use(s.Outputs[i])
		}
	}
}

func (p *printer) useAll(q *Query) {
	p.reach(q)
	for i := range q.Names {
		p.useOutput(q, i)
	}
}

func (p *printer) use(e *Expr) {
	switch {
	case e.IsCall(memberName):
		p.useMember(e)
	case e.IsCall(dependentName):
		p.useDependent(e)
	case p.members[e] != nil:
	case !e.Has(UsesRow | HasSubquery | HasAggregate):
	case e.op == opColumn:
		p.useColumn(e)
	case e.op == opMatched:
		e.source.state.matched = true
	case e.op == opSubquery:
		p.useAll(e.rare.query)
	case e.size < minNamedSize || !p.seen[e]:
		if e.size >= minNamedSize {
			if p.seen == nil {
				p.seen = map[*Expr]bool{}
			}
			p.seen[e] = true
		}
		e.eachChild(p.use)
	}
}

func (p *printer) useColumn(e *Expr) {
	source := e.source
	if source.state.owner != p {
		panic("chsql: a column is used outside the SELECT that reads it")
	}
	if slices.Contains(source.state.used, e) {
		return
	}
	source.state.used = append(source.state.used, e)
	if source.Query != nil {
		p.useOutput(source.Query, int(e.index))
	} else {
		p.avoid(e.Name)
	}
}

// avoid lengthens the prefix of generated names until none can equal the given name.
func (p *printer) avoid(name string) {
	rest := strings.TrimLeft(name, "_")
	if marks := len(name) - len(rest); marks >= len(p.prefix) && len(rest) > 1 &&
		strings.Trim(rest[1:], "0123456789") == "" {
		p.prefix = strings.Repeat("_", marks+1)
	}
}

func (p *printer) generate(letter byte) string {
	p.counters[letter-'a']++
	return p.prefix + string(letter) + strconv.Itoa(p.counters[letter-'a'])
}

// outputNames gives the used columns of q distinct names.
func (p *printer) outputNames(q *Query) []string {
	if q.state.names != nil {
		return q.state.names
	}
	names := make([]string, len(q.Names))
	var taken nameSet
	for i, name := range q.Names {
		if q.state.used[i] {
			if name == "" || taken.has(name) {
				name = p.generate('c')
			}
			names[i] = name
			taken.add(name)
		}
	}
	q.state.names = names
	return names
}

func (p *printer) columnName(e *Expr) string {
	if e.source.Query != nil {
		return p.outputNames(e.source.Query)[e.index]
	}
	return e.Name
}

// nameSet spares the usual handful of names the cost of a map.
type nameSet struct {
	few   [8]string
	count int
	more  map[string]bool
}

func (s *nameSet) add(name string) {
	if s.count < len(s.few) {
		s.few[s.count] = name
		s.count++
		return
	}
	if s.more == nil {
		s.more = map[string]bool{}
	}
	s.more[name] = true
}

func (s *nameSet) has(name string) bool {
	return slices.Contains(s.few[:s.count], name) || s.more[name]
}
