package bind

import (
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/internal/stored"
	"github.com/kql-go/kql/kqlparse"
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/logical"
	"github.com/kql-go/kql/translate/internal/refuse"
	"github.com/kql-go/kql/translate/internal/report"
)

// isWide reports whether a plain union might take more than half of the SQL that a server accepts.
func (l unionLayout) isWide(legs []*logical.Node) bool {
	const maxPlainBytes, bytesPerOutput, bytesPerType = 128 << 10, 16, 16
	size := 0
	for _, name := range l.names {
		size += len(legs) * (len(name) + bytesPerOutput)
	}
	for _, leg := range legs {
		for _, c := range leg.Columns {
			size += 2*len(c.Name) + bytesPerType
		}
	}
	return len(legs) > 1 && size > maxPlainBytes
}

type columnTest func(columnKey) bool

// unmentioned returns a test for the stored columns that the query does not name. As cells they cannot use an
// index, nor be read one by one, so those that it may filter or group by stay columns. The answer is the
// same either way.
func (b *binder) unmentioned(at kqlparse.Node, legs []*logical.Node) columnTest {
	separates := func(r rune) bool { return r != '_' && !unicode.IsLetter(r) && !unicode.IsDigit(r) }
	words := func(text string) []string { return strings.FieldsFunc(text, separates) }
	mentioned, computed := map[string]bool{}, map[string]bool{}
	for _, text := range append(slices.Collect(maps.Values(b.Definitions)), b.Log.Text) {
		b.spend(at, len(text)/report.BytesPerWork)
		for _, word := range words(text) {
			mentioned[word] = true
		}
	}
	for _, leg := range legs {
		for _, c := range leg.Columns {
			computed[c.Name] = computed[c.Name] || !c.X.IsColumn()
		}
	}
	isNew := func(word string) bool { return !mentioned[word] }
	return func(key columnKey) bool { return !computed[key.name] && slices.ContainsFunc(words(key.name), isNew) }
}

// findUnstored asks the server which columns of the legs' tables are aliases or ephemeral. Until
// a table's are known, its columns cannot be read by pattern.
//
// A pattern gives columns in the table's order, and the SQL cannot tell that two of one type have changed
// places. So their order is checked here, and the translation is not used again.
func (b *binder) findUnstored(legs []*logical.Node) {
	if !b.GuardsTypes || !b.Server.Online() {
		return
	}
	b.program.Reusable = false
	byDatabase := map[string]map[string]tableLayout{}
	for _, leg := range legs {
		table := storedTableOf(leg)
		if table == nil {
			continue
		}
		if byDatabase[table.Database] == nil {
			byDatabase[table.Database] = b.layoutsIn(table.Database)
		}
		layout, exists := byDatabase[table.Database][table.Table]
		if !exists {
			continue
		}
		if !table.HasColumns(layout.names) && !table.HasColumns(append(layout.names, stored.IngestionColumn)) {
			// The driver takes any refusal as a reason to read the schemas again.
			refuse.Unsupported("the columns of %s are not those of its schema; run the query again", table.Table)
		}
		table.Unstored = layout.unstored
	}
}

// storedTableOf returns the table whose columns a leg may pass on as they are stored, or nil.
func storedTableOf(leg *logical.Node) *chsql.Source {
	for len(leg.Inputs) == 1 {
		leg = leg.Inputs[0]
	}
	if scan, ok := leg.Op.(*logical.Scan); ok && scan.Source.Table != "" {
		return scan.Source
	}
	return nil
}

// tableLayout is a table's columns as they are now.
type tableLayout struct {
	// names leaves out the ephemeral columns and the hidden one, as a schema does.
	names    []string
	unstored map[string]bool
}

func (b *binder) layoutsIn(database string) map[string]tableLayout {
	in := "currentDatabase()"
	if database != "" {
		in = sqltext.QuoteString(database)
	}
	rows, err := b.Server.Strings("SELECT table, name, default_kind FROM system.columns WHERE database = " + in +
		" ORDER BY table, position")
	report.Check(err)
	layouts := map[string]tableLayout{}
	for _, row := range rows {
		table, name, kind := row[0], row[1], row[2]
		layout := layouts[table]
		if layout.unstored == nil {
			layout.unstored = map[string]bool{}
		}
		isHidden := stored.IsIngestionColumn(name, kind)
		if kind != "EPHEMERAL" && !isHidden {
			layout.names = append(layout.names, name)
		}
		if kind == "EPHEMERAL" || kind == "ALIAS" || isHidden {
			layout.unstored[name] = true
		}
		layouts[table] = layout
	}
	return layouts
}
