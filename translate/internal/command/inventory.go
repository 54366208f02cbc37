package command

import (
	"slices"
	"strings"

	"github.com/kql-go/kql/internal/stored"
	"github.com/kql-go/kql/translate/internal/catalog"
	"github.com/kql-go/kql/translate/internal/report"
	"github.com/kql-go/kql/translate/internal/scalar"
	"github.com/kql-go/kql/translate/internal/syntax"
	"github.com/kql-go/kql/translate/internal/types"
)

// database is all that one holds for KQL, as far as the user may see it.
type database struct {
	name, comment string
	tables, views []*tabular
	functions     []namedFunction
}

// tabular is a table, or a materialized view with its source and query.
type tabular struct {
	name, folder, docString string
	source, query           string
	columns                 []scalar.Column
}

// readDatabases reads those that a command is about, in three queries however many tables there are.
func readDatabases(op syntax.Command, at report.Place, s catalog.Server) []*database {
	if !s.Online() {
		at.Unsupported("%s "+catalog.NeedsServer, op.Name)
	}
	var all []*database
	byName, chosen := map[string]*database{}, " FROM system.databases WHERE "+chosenDatabases(op)
	for _, row := range ask(s, "SELECT name, comment"+chosen+" ORDER BY name") {
		byName[row[0]] = &database{name: row[0], comment: row[1]}
		all = append(all, byName[row[0]])
	}
	for _, n := range op.Subjects {
		if byName[syntax.NameOf(n)] == nil {
			panic(report.Unknown{
				At: placeOf(n), What: "database", Name: syntax.NameOf(n), Candidates: func() []string { return nil },
			})
		}
	}
	inChosen := " WHERE database IN (SELECT name" + chosen + ")"
	owners := map[[2]string]*tabular{}
	for _, row := range ask(s, "SELECT database, name, comment, if("+stored.IsTableSQL+", 'table', '') "+
		"FROM system.tables"+inChosen+" ORDER BY database, name") {
		if d := byName[row[0]]; d != nil {
			d.add(object{row[1], row[2]}, row[3] != "")
		}
	}
	for _, d := range all {
		for _, t := range slices.Concat(d.tables, d.views) {
			owners[[2]string{d.name, t.name}] = t
		}
	}
	for _, row := range ask(s, "SELECT database, table, name, type, comment, default_kind FROM system.columns"+
		inChosen+" ORDER BY database, table, position") {
		if t := owners[[2]string{row[0], row[1]}]; t != nil {
			t.addColumn(row[2], types.Stored(row[3], row[4]), row[5])
		}
	}
	return all
}

func (d *database) add(o object, isTable bool) {
	if isTable {
		d.tables = append(d.tables, &tabular{name: o.name, docString: o.comment})
	} else if name, ok := strings.CutPrefix(o.name, stored.FunctionPrefix); ok {
		if f, ok := stored.FromComment[stored.Function](o.comment); ok {
			d.functions = append(d.functions, namedFunction{name, f})
		}
	} else if f, ok := stored.FromComment[stored.Feed](o.comment); ok && strings.HasPrefix(o.name, stored.FeedPrefix) {
		d.views = append(d.views,
			&tabular{name: f.Target, folder: f.Folder, docString: f.DocString, source: f.Source, query: f.Query})
	}
}

// addColumn leaves out those that no query can read.
func (t *tabular) addColumn(name string, storedAs types.Type, defaultKind string) {
	isHidden := defaultKind == "EPHEMERAL" || stored.IsIngestionColumn(name, defaultKind)
	if !isHidden && storedAs.Kind != types.Invalid {
		t.columns = append(t.columns, scalar.Column{Name: name, Value: scalar.Value{Type: storedAs}})
	}
}
