package tests

import (
	"database/sql"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kql-go/kql"
	"github.com/kql-go/kql/internal/testserver"
)

const wideTables, wideColumns = 100, 80

// wideTypes pairs a ClickHouse type with a value of it, which may use the numbers of the row and the column.
var wideTypes = [][2]string{
	{"String", "'text ' || toString(c)"},
	{"LowCardinality(String)", "'low' || toString(c)"},
	{"Nullable(String)", "if(r = 0, NULL, 'some')"},
	{"Int32", "-c"},
	{"Nullable(Int64)", "if(r = 0, NULL, c)"},
	{"UInt64", "5000000000 + c"},
	{"Float64", "c + 0.25"},
	{"Bool", "true"},
	{"DateTime('Asia/Tokyo')", "1700000000 + c"},
	{"DateTime64(3)", "1600000000.125 + c"},
	{"UUID", "'f81d4fae-7dec-11d0-a765-00a0c91e6bf6'"},
	{"Decimal(10, 2)", "c + 0.5"},
	{"Array(String)", "['one', toString(c)]"},
	{"Map(String, String)", "map('key', toString(c))"},
	{"Tuple(host String, port UInt16)", "('h', c)"},
}

// wideSchema returns the statements that make the tables, each with two rows. Every table has TimeGenerated,
// TenantId and RowId. The names of its other columns are drawn from so many. The second row of every tenth
// table holds the term "needle".
func wideSchema(pool int) []string {
	parts := [][]string{
		strings.Fields("Source Target Client Server Parent Initiating Remote Local Previous Current " +
			"Actor Owner Primary Backup Internal External Reported Detected Assigned Original"),
		strings.Fields("Process Account Device Network Session Resource Request Response Policy Threat " +
			"File Host Service Token Alert Cluster Gateway Mailbox Registry Certificate"),
		strings.Fields("Name Id Type Status Address Count Version Location Category Time " +
			"Details Hash Size Domain Path Reason Level Score Result Label"),
	}
	random := rand.New(rand.NewPCG(1, 2))
	names, unused := random.Perm(len(parts[0]) * len(parts[1]) * len(parts[2]))[:pool], []int(nil)
	var statements []string
	for table := range wideTables {
		columns := []string{"TimeGenerated DateTime", "TenantId String", "RowId Int64"}
		tenant := fmt.Sprintf("if(r = 1 AND %d %% 10 = 0, 'a Needle-here', 'tenant')", table)
		values := []string{"1800000000 + r", tenant, fmt.Sprintf("%d + r", 10*table)}
		if len(unused) < wideColumns {
			unused = slices.Clone(names)
			random.Shuffle(pool, func(i, j int) { unused[i], unused[j] = unused[j], unused[i] })
		}
		for c := len(columns); c < wideColumns; c++ {
			n := unused[c]
			// About half of the columns are plain strings.
			kind := wideTypes[max(n%(2*len(wideTypes)-1)-len(wideTypes)+1, 0)]
			columns = append(columns, parts[0][n%20]+parts[1][n/20%20]+parts[2][n/400]+" "+kind[0])
			values = append(values, fmt.Sprintf("arrayMap(c -> %s, [%d])[1]", kind[1], c))
		}
		unused = unused[wideColumns:]
		const create = "CREATE TABLE Wide%02d (%s) ENGINE = Memory AS WITH number AS r SELECT %s FROM numbers(2)"
		statements = append(statements, fmt.Sprintf(create,
			table, strings.Join(columns, ", "), strings.Join(values, ", ")))
	}
	return statements
}

// filledCells returns the values of a query's single row that are neither null nor empty, by column name.
func filledCells(t *testing.T, db *sql.DB, query string) map[string]string {
	t.Helper()
	rows, err := db.QueryContext(t.Context(), query)
	if err != nil {
		t.Fatalf("%s\n%.500v", query, err)
	}
	defer func() { _ = rows.Close() }()
	names, _ := rows.Columns()
	cells, targets := make([]sql.NullString, len(names)), make([]any, len(names))
	for i := range cells {
		targets[i] = &cells[i]
	}
	if !rows.Next() {
		t.Fatalf("%s gives no row: %.500v", query, rows.Err())
	}
	if err := rows.Scan(targets...); err != nil {
		t.Fatal(err)
	}
	filled := map[string]string{}
	for i, cell := range cells {
		if cell.String != "" {
			filled[names[i]] = cell.String
		}
	}
	return filled
}

func TestManyWideTables(t *testing.T) {
	database := testserver.New(t, wideSchema(wideTables*wideColumns)...)
	db := database.Open(t, testserver.NativeReader, kql.Options{})
	for query, want := range map[string]string{
		`union * | count`: "200",
		`union withsource=From * | where RowId == 421 | project From`:   `"Wide42"`,
		`union * | where * !has "needle" | count`:                       "190",
		`union * | project-away Tenant* | where * has "needle" | count`: "0",
		`search "needle" | summarize count(), min($table), max(RowId)`:  `10, "Wide00", 901`,
		`search "*eedl*" and not(RowId < 500) or "absent" | count`:      "5",
		`find where * has "needle" and RowId < 100 project RowId`:       `"Wide00", 1`,
	} {
		testserver.Expect(t, db, want, query)
	}
	checkWideRows(t, db)
	// HTTP leaves the SQL less room.
	checkWideRows(t, database.Open(t, testserver.HTTPReader, kql.Options{}))
}

func TestManyWideTablesWithSharedNames(t *testing.T) {
	for _, pool := range []int{wideColumns, 10 * wideColumns} {
		checkWideRows(t, testserver.New(t, wideSchema(pool)...).Open(t, testserver.HTTPReader, kql.Options{}))
	}
}

// checkWideRows compares a row that has been through a union with the same row of its table.
func checkWideRows(t *testing.T, db *sql.DB) {
	t.Helper()
	const theRow = " | where RowId == 301"
	want := filledCells(t, db, "Wide30"+theRow)
	for _, query := range []string{
		"union * | take 1000" + theRow,
		`search "needle"` + theRow + " | project-away $table",
	} {
		if got := filledCells(t, db, query); !maps.Equal(got, want) {
			t.Errorf("%s\ngot:  %v\nwant: %v", query, got, want)
		}
	}
	const keysAndValues = " | mv-expand kind=array pack_" +
		" | project key = tostring(pack_[0]), value = tostring(pack_[1]) | sort by key asc"
	bag := testserver.Rows(t, db, "Wide30"+theRow+" | project pack_ = pack_all()"+keysAndValues)
	testserver.Expect(t, db, bag, `find "needle" project RowId, pack_all()`+theRow+keysAndValues)
}

// partWithOneRow makes a table whose row has the table's number for an Id, and otherwise defaults.
func partWithOneRow(number int, columns []string) []string {
	return []string{
		fmt.Sprintf("CREATE TABLE Part%d (%s) ENGINE = MergeTree ORDER BY Id", number, strings.Join(columns, ", ")),
		fmt.Sprintf("INSERT INTO Part%d (Id) VALUES (%[1]d)", number),
	}
}

// Columns are read by pattern, which must pass over aliases and notice a change.
func TestWideTablesThatChange(t *testing.T) {
	var setup []string
	for table := range 4 {
		columns := []string{
			"Id Int64", "Copy String ALIAS 'c'", "Fed String EPHEMERAL ''", "Made String MATERIALIZED 'm'",
			"`$IngestionTime` Nullable(DateTime64(7, 'UTC')) MATERIALIZED now64(7) COMMENT 'kql:ingestion_time'",
		}
		for c := range 100 {
			columns = append(columns, fmt.Sprintf("`Fältet %d+%d` String DEFAULT 'v%[1]d.%d'", table, c))
		}
		setup = append(setup, partWithOneRow(table, columns)...)
	}
	database := testserver.New(t, setup...)
	db := database.Open(t, testserver.NativeReader, kql.Options{})
	check := func() {
		t.Helper()
		got := filledCells(t, db, `search "v2.7" | project-away $table`)
		if want := filledCells(t, database.Open(t, testserver.Native, kql.Options{}), "Part2"); !maps.Equal(got, want) {
			t.Errorf("got:  %v\nwant: %v", got, want)
		}
	}
	check()
	if got := filledCells(t, db, "union * | where ingestion_time() > ago(1h) and Id == 2"); len(got) != 103 {
		t.Errorf("got %d values: %v", len(got), got)
	}
	testserver.Exec(t, database.Owner, "ALTER TABLE Part2 ADD COLUMN `Fältet 2+5 too` String DEFAULT 'new' AFTER Id")
	check()
	testserver.Exec(t, database.Owner, "ALTER TABLE Part2 RENAME COLUMN `Fältet 2+3` TO `_`")
	check()
	testserver.Exec(t, database.Owner, "ALTER TABLE Part2 MODIFY COLUMN `Fältet 2+8` String AFTER `Fältet 2+9`")
	check()
}

// rareTypes pairs the declaration of a column with its value.
var rareTypes = [][2]string{
	{"Enum8('on' = 1, 'off' = 2)", "'off'"},
	{"IPv4", "'10.1.2.3'"},
	{"FixedString(3)", "'abc'"},
	{"LowCardinality(Nullable(String))", "NULL"},
	{"Date", "'2031-02-03'"},
	{"Date32", "'1925-02-03'"},
	{"Nullable(DateTime64(9, 'Asia/Tokyo'))", "'2031-02-03 04:05:06.123456789'"},
	{"UInt8", "200"},
	{"UInt64", "18446744073709551615"},
	{"Int128", "-5"},
	{"Float32", "0.5"},
	{"SimpleAggregateFunction(max, Int64)", "4"},
	{"Array(Nullable(DateTime))", "[NULL, toDateTime(86400)]"},
	{"JSON", `'{"a": {"b": 1}, "c": "d"}'`},
	{"Dynamic", "'text'"},
	{"Variant(String, Int64)", "toInt64(3)"},
}

func TestWideUnionKeepsValues(t *testing.T) {
	var setup []string
	for table := range 8 {
		columns := []string{
			"Id Int64",
			"Span Int64 DEFAULT 10000000 COMMENT 'kql:timespan'",
			"Doc String DEFAULT '[1]' COMMENT 'kql:dynamic'",
		}
		for c := range 6 * len(rareTypes) {
			kind := rareTypes[c%len(rareTypes)]
			columns = append(columns, fmt.Sprintf("Column%dOf%d %s DEFAULT %s", c, table, kind[0], kind[1]))
		}
		columns = append(columns, fmt.Sprintf("Own%d Enum8('only%[1]d' = 1) DEFAULT 1", table))
		setup = append(setup, partWithOneRow(table, columns)...)
	}
	db := testserver.New(t, setup...).Open(t, testserver.NativeReader, kql.Options{})
	want := filledCells(t, db, "Part5")
	for _, query := range []string{
		"union Part* | where Id == 5",
		"union Part* | top 3 by Id | sort by Id asc | take 1",
		"union Part* | join kind=leftsemi (print Id = 5) on Id",
		"union Part0, Part1, Part2, Part3, Part4, Part6, (Part5 | take 1), (print Id = 0, Extra = 1) | where Id == 5",
		`search "only5" | project-away $table`,
		`search in (Part4, Part5, Part6, Part7) Id == 5 | project-away $table`,
	} {
		if got := filledCells(t, db, query); !maps.Equal(got, want) {
			t.Errorf("%s\ngot:  %v\nwant: %v", query, got, want)
		}
	}
}

// The server spells a filter out down to the table, at a cost that multiplies with each step on the way.
func TestAFilterOnADeeplyComputedColumnPlansInLittleMemory(t *testing.T) {
	t.Parallel()
	database := testserver.OnAnyServer(t, "CREATE TABLE T (n Int64, s String) ENGINE = MergeTree ORDER BY n",
		"INSERT INTO T VALUES (1, '[1, 5, 3]'), (2, '[2]'), (3, '[9, 9]')")
	db := testserver.OpenDSN(t, database.AddressWith(testserver.Native, "max_memory_usage=500000000"), kql.Options{})
	testserver.Expect(t, db, "1, 8", `T
		| mv-apply e = iff(n > 0, parse_json(s), parse_json(strcat(n))) to typeof(long)
			on (top 2 by e | top 2 by e | summarize total = sum(e))
		| where n < 3 and parse_json(strcat(total)) > 2
		| project n, total`)
	testserver.Exec(t, database.Owner,
		"CREATE TABLE Nested (a String COMMENT 'kql:dynamic') ENGINE = MergeTree ORDER BY ()",
		`INSERT INTO Nested VALUES ('[{"b": [{"c": ["one", "two"]}]}]')`)
	testserver.Expect(t, db, `"two"`, `Nested
		| mv-expand a
		| mv-expand b = parse_json(a).b
		| mv-expand c = parse_json(b).c
		| where c has "two"
		| project c`)
}
