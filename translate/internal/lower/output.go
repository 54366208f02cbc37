package lower

import (
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/logical"
	"github.com/kql-go/kql/translate/internal/report"
	"github.com/kql-go/kql/translate/internal/scalar"
	"github.com/kql-go/kql/translate/internal/types"
)

// Statement is SQL to run.
type Statement struct {
	Text chsql.Text
	// Columns is nil for a statement that changes data and gives no rows.
	Columns []Column
	// Undo, Commits and Piecemeal are those of translate.Statement.
	Undo               string
	Commits, Piecemeal bool
}

// Column is a column of a result.
type Column struct {
	Name     string
	Kind     types.Kind
	Nullable bool
}

// Format says who reads the SQL.
type Format struct {
	Indent bool
	// ForDriver leaves to the driver the conversions that cost it nothing, and sends long lists beside the SQL.
	ForDriver bool
	// IsStored says that the SQL becomes a materialized view or a view of the server.
	IsStored bool
}

// Result prints the statement that gives the rows to the user. What is wrong with it as a whole is reported at a place.
func (l *Lowered) Result(at report.Place, format Format) Statement {
	columns := make([]Column, len(l.rows.Columns))
	for i, c := range l.rows.Columns {
		k := c.Kind()
		if k == types.Invalid {
			at.Unsupported("the column %s has a ClickHouse type that KQL cannot read; leave it out with project-away",
				c.Name)
		}
		columns[i] = Column{c.Name, k, k == types.Dynamic || c.Type.Nullable && k != types.String}
	}
	r := l.rows
	if len(columns) == 0 {
		// SQL has no SELECT without columns; the driver drops this one.
		r = r.Project([]scalar.Column{{Name: "_", Value: scalar.Long(0)}})
	}
	text := l.print(at, r, format, format.output)
	return Statement{Text: text.Suffixed(l.target.SettingsClause()), Columns: columns}
}

// Columns returns the names and types of the rows.
func (l *Lowered) Columns() []scalar.Column { return l.rows.Columns }

// Select prints the rows with outputs of the caller's making, one for each column.
func (l *Lowered) Select(at report.Place, format Format,
	output func(row []scalar.Column, i int) *chsql.Expr,
) chsql.Text {
	r := l.rows.For(Computing)
	return l.print(at, r, format, func(c scalar.Column) *chsql.Expr { return output(r.Columns, r.Column(c.Name)) })
}

// Strings prints a query that gives each column through tostring.
func (l *Lowered) Strings(at report.Place, format Format) chsql.Text {
	return l.print(at, l.rows, format, func(c scalar.Column) *chsql.Expr { return scalar.ToString(c.Value).SQL() })
}

func (l *Lowered) print(at report.Place, r *Rel, format Format, output func(scalar.Column) *chsql.Expr) chsql.Text {
	defer at.Blame()
	style := chsql.Style{
		Indent: format.Indent, Global: l.distributed, ExternalLists: format.ForDriver, IsStored: format.IsStored,
	}
	query := r.Select(output)
	scalar.ExpandJSONReads(query, scalar.Reader{ReadsRealsExactly: !l.target.Replaces("toFloat64OrNull")})
	return l.target.Print(query, style, l.firstCall)
}

func (f Format) output(c scalar.Column) *chsql.Expr {
	t := c.Type
	switch {
	case t.Kind == types.Dynamic, t.Kind == types.Real:
		return c.SQL()
	case t.Kind == types.Decimal:
		return chsql.Call("toString", c.X)
	case t.Kind == types.String && (t.Store != types.Canonical || !f.ForDriver):
		return c.SQL()
	case t.Kind == types.DateTime && !f.ForDriver:
		return c.SQL()
	case t.Kind == types.DateTime && t.Store != types.Seconds && (t.Store != types.Subsecond || t.Scale != 9):
		// clickhouse-go misreads the years outside 1678 to 2262.
		return scalar.Ticks(c.Value)
	case t.Kind == types.Bool && !f.ForDriver && !c.X.IsColumn():
		return chsql.Call("toBool", c.X)
	}
	return c.X
}

// ShapeOf lowers a custom operator over stand-ins for its inputs, to find its columns.
func ShapeOf(spec logical.Spec, inputs []*logical.Node) logical.Shape {
	standIns := make([]*Rel, len(inputs))
	for i, input := range inputs {
		r := &Rel{Columns: input.Columns, sel: chsql.Select{From: &chsql.Source{}}, serialized: input.Serialized}
		if input.Order != logical.Unordered {
			r.order = order{keys: []chsql.SortKey{{X: chsql.UnknownColumn()}}, written: input.Order == logical.Written}
		}
		standIns[i] = r
	}
	r := (&lowerer{sketching: true}).custom(spec, standIns)
	shape := logical.Shape{Columns: r.Columns}
	shape.Rows, shape.Serialized, shape.Unstable = r.rows, r.serialized, r.unstable
	if r.order.written {
		shape.Order = logical.Written
	} else if len(r.order.keys) > 0 {
		shape.Order = logical.Sorted
	}
	series, isSeries := spec.(*logical.Series)
	shape.AggregatesAll = isSeries && series.NonEmpty && len(series.Keys) == 0
	return shape
}
