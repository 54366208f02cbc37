package tests

import (
	"database/sql"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/kql-go/kql"
	"github.com/kql-go/kql/internal/testserver"
)

// Each value is KQL, and after " = " the same value as a field of .ingest inline.
var valuesByColumnType = map[string]struct{ fit, misfit []string }{
	"UInt8":            {[]string{"int(255) = 255"}, []string{"int(256) = 256", "int(-1) = -1", "int(null) = "}},
	"Int64":            {[]string{"-7 = -7"}, []string{"long(null) = "}},
	"UInt32":           {[]string{"4294967295 = 4294967295"}, []string{"4294967296 = 4294967296"}},
	"Nullable(UInt64)": {[]string{"9223372036854775807 = 9223372036854775807", "long(null) = "}, []string{"-1 = -1"}},
	"Bool":             {[]string{"true = true"}, []string{"bool(null) = "}},
	"Float32": {
		[]string{"0.5 = 0.5", "real(+inf) = inf"}, []string{"0.1 = 0.1", "1e300 = 1e300", "real(null) = "},
	},
	"Float64": {[]string{"0.1 = 0.1", "real(nan) = nan"}, []string{"real(null) = "}},
	"Decimal(9, 2)": {
		[]string{"decimal(-12.25) = -12.25"}, []string{"decimal(0.125) = 0.125", "decimal(1e20) = 1e20"},
	},
	"Int128": {[]string{"decimal(12) = 12"}, []string{"decimal(1.5) = 1.5"}},
	"UUID": {
		[]string{"guid(f81d4fae-7dec-11d0-a765-00a0c91e6bf6) = f81d4fae-7dec-11d0-a765-00a0c91e6bf6"},
		[]string{"guid(null) = "},
	},
	"FixedString(3)":                   {[]string{"'abc' = abc", "'a' = a"}, []string{"'abcd' = abcd"}},
	"Enum8('on' = 1, 'off' = 2)":       {[]string{"'off' = off"}, []string{"'dim' = dim", "'2' = 2", "'' = "}},
	"IPv4":                             {[]string{"'10.0.0.1' = 10.0.0.1"}, []string{"'host' = host", "'' = "}},
	"IPv6":                             {[]string{"'::1' = ::1"}, []string{"'10.0.0.1' = 10.0.0.1"}},
	"LowCardinality(Nullable(String))": {[]string{"'a' = a", "'' = "}, nil},
	"Date": {
		[]string{"datetime(2031-05-06) = 2031-05-06"},
		[]string{"datetime(2031-05-06 07:00) = 2031-05-06 07:00", "datetime(1969-12-31) = 1969-12-31"},
	},
	"DateTime('Asia/Tokyo')": {
		[]string{"datetime(2031-05-06 23:00) = 2031-05-06 23:00"},
		[]string{"datetime(2190-01-01) = 2190-01-01", "datetime(2031-05-06 01:02:03.5) = 2031-05-06 01:02:03.5",
			"datetime(null) = "},
	},
	"Nullable(DateTime64(3))": {
		[]string{"datetime(1950-05-06 01:02:03.456) = 1950-05-06 01:02:03.456", "datetime(null) = "},
		[]string{"datetime(2031-05-06 01:02:03.4567) = 2031-05-06 01:02:03.4567"},
	},
	"DateTime64(9)": {
		[]string{"datetime(2031-05-06 01:02:03.1234567) = 2031-05-06 01:02:03.1234567"},
		[]string{"datetime(2400-01-01) = 2400-01-01"},
	},
	"Int32 COMMENT 'kql:timespan'":       {[]string{"1m = 00:01:00"}, []string{"1h = 01:00:00", "timespan(null) = "}},
	"SimpleAggregateFunction(max, Int8)": {[]string{"int(5) = 5"}, []string{"int(500) = 500"}},
	"Array(Int32)": {
		[]string{"dynamic([1,-2]) = [1,-2]", "dynamic([]) = []"},
		[]string{`dynamic([1,"2"]) = [1,"2"]`, "dynamic([2.5]) = [2.5]", "dynamic([null]) = [null]",
			"dynamic([3000000000]) = [3000000000]",
			"dynamic(1) = 1", "dynamic(null) = "},
	},
	"Array(Nullable(Float64))": {[]string{"dynamic([1.5,null,2]) = [1.5,null,2]"}, []string{`dynamic(["x"]) = ["x"]`}},
	"Array(String)":            {[]string{`dynamic(["a/b",""]) = ["a/b",""]`}, []string{"dynamic([1]) = [1]"}},
	"Map(String, UInt8)": {
		[]string{`dynamic({"a":1}) = {"a":1}`}, []string{`dynamic({"a":300}) = {"a":300}`, "dynamic([]) = []"},
	},
	"Map(Int8, Int8)": {[]string{`dynamic({"1":2}) = {"1":2}`}, []string{`dynamic({"1":"2"}) = {"1":"2"}`}},
	"Tuple(a Int8, b String)": {
		[]string{`dynamic({"b":"x","a":1}) = {"b":"x","a":1}`},
		[]string{`dynamic({"a":1}) = {"a":1}`, `dynamic({"a":1,"b":"x","c":2}) = {"a":1,"b":"x","c":2}`},
	},
	"JSON":    {[]string{`dynamic({"z":1,"a":{"b":[1,2]}}) = {"z":1,"a":{"b":[1,2]}}`}, []string{"dynamic([1]) = [1]"}},
	"Dynamic": {[]string{"dynamic(5) = 5", "dynamic(null) = "}, nil},
}

func TestCommandsStoreExactValuesOrRefuse(t *testing.T) {
	t.Parallel()
	for sqlType, values := range valuesByColumnType {
		t.Run(sqlType, func(t *testing.T) {
			db := testserver.New(t, "CREATE TABLE T (id Int64, v "+sqlType+") ENGINE = MergeTree ORDER BY ()").Owner
			commands := func(value string) []string {
				kql, field, _ := strings.Cut(value, " = ")
				return []string{
					".set-or-replace T <| print 1, " + kql, ".append T <| print 2, " + kql,
					".ingest inline into table T <|\n3,\"" + strings.ReplaceAll(field, `"`, `""`) + `"`,
				}
			}
			var want string
			for _, value := range values.fit {
				testserver.Exec(t, db, commands(value)...)
				kql, _, _ := strings.Cut(value, " = ")
				want = testserver.Rows(t, db, "range id from 1 to 3 step 1 | extend v = "+kql)
				expectSameRows(t, db, want, "T")
			}
			for _, value := range values.misfit {
				for _, command := range commands(value) {
					refused(t, db, "the column v is a ", command)
				}
				expectSameRows(t, db, want, "T")
			}
		})
	}
}

func expectSameRows(t *testing.T, db *sql.DB, want, query string) {
	t.Helper()
	if got := testserver.Rows(t, db, query); !testserver.SameRows(strings.Split(got, "\n"),
		strings.Split(want, "\n"), false, 0) {
		t.Errorf("%s\ngot:\n%s\nwant:\n%s", query, got, want)
	}
}

func TestAMisfitIsRefusedWhereItStands(t *testing.T) {
	t.Parallel()
	eachPool(t, func(t *testing.T, db *sql.DB) {
		refused(t, db, "type error at line 4, column 1: the column n is a UInt8",
			".ingest inline into table T <|\n1\n2\n300\n4")
		refused(t, db, "type error at line 1, column 9: the column n is a UInt8", ".append T <| print int(300)")
		// A value that reaches no row is not stored.
		testserver.Exec(t, db, ".append T <| range x from 1 to 3 step 1 | where x > 5 | project int(300)",
			".append T <| range x from 255 to 300 step 1 | project n = toint(x) | where n < 256")
		testserver.Expect(t, db, "255, 510", "T")

		testserver.Exec(t, db, ".ingest inline into table Ids <| 18446744073709551615", ".append Ids <| Ids")
		testserver.Expect(t, db, "18446744073709551615\n18446744073709551615", "Ids")
		refused(t, db, "the column id is a Nullable(Int64)", ".set Signed <| Ids")
	}, "CREATE TABLE T (n UInt8, twice UInt16 MATERIALIZED n * 2) ENGINE = MergeTree ORDER BY ()",
		"CREATE TABLE Ids (id UInt64) ENGINE = Memory")
}

func TestInlineDataMayExceedTheQuerySize(t *testing.T) {
	t.Parallel()
	eachPool(t, func(t *testing.T, db *sql.DB) {
		const rows = 40_000
		testserver.Exec(t, db, ".ingest inline into table T <|\n"+strings.Repeat("7,2031-05-06\n", rows))
		refused(t, db, fmt.Sprintf("line %d,", rows+2),
			".ingest inline into table T <|\n"+strings.Repeat("7,2031-05-06\n", rows)+"7,")
		expectNoStagingTables(t, db)
		testserver.Expect(t, db, fmt.Sprint(rows), "T | where n == 7 and day == datetime(2031-05-06) | count")
	}, "CREATE TABLE T (n UInt8, day Date) ENGINE = MergeTree ORDER BY ()")
}

func TestDurationsInSQLBecomeTicks(t *testing.T) {
	t.Parallel()
	const d, spelled = 26*time.Hour + 1500*time.Millisecond, `"1.02:00:01.5000000"`
	pointer := new(d)
	eachPool(t, func(t *testing.T, db *sql.DB) {
		testserver.Exec(t, db, ".create table T (id:long, took:timespan)")
		for statement, args := range map[string][]any{
			"INSERT INTO T VALUES (1, ?), (?, ?)":                     {d, 2, pointer},
			"insert into table `T` (took, id) /* ? */ values ($1, 3)": {sql.Null[time.Duration]{V: d, Valid: true}},
			"INSERT INTO T VALUES (abs(4), @took)":                    {sql.Named("took", d)},
		} {
			if _, err := db.ExecContext(t.Context(), statement, args...); err != nil {
				t.Fatalf("%s: %v", statement, err)
			}
		}
		insertBatch(t, db, "INSERT INTO T (took, id)", []any{d, 5}, []any{pointer, 6}, []any{nil, 7})
		testserver.Expect(t, db, spelled+", 6\nnull, 1", "T | summarize count() by took | sort by count_")

		if _, err := db.ExecContext(t.Context(),
			"ALTER TABLE T UPDATE took = ? WHERE id = 7 SETTINGS mutations_sync = 1", d); err != nil {
			t.Fatal(err)
		}
		for _, unclear := range []string{
			"INSERT INTO T SELECT 8, ?", "INSERT INTO T VALUES (8, ? + 1)", "INSERT INTO Narrow VALUES (?)",
		} {
			if _, err := db.ExecContext(t.Context(), unclear, d); err == nil ||
				!strings.Contains(err.Error(), "timespan column") {
				t.Errorf("%s gave %v", unclear, err)
			}
		}
		testserver.Expect(t, db, spelled+", 7", "T | summarize count() by took")

		// A column that is no timespan gets what clickhouse-go gives it.
		insertBatch(t, db, "INSERT INTO Mixed", []any{time.Second, time.Second})
		testserver.Expect(t, db, `1000000000, "00:00:01"`, "Mixed | project nanoseconds, took")
	}, "CREATE TABLE Narrow (took Int32 COMMENT 'kql:timespan') ENGINE = Memory",
		"CREATE TABLE Mixed (one Int8 MATERIALIZED 1, nanoseconds Int64, took Int64 COMMENT 'kql:timespan') ENGINE "+
			"= Memory")
}

func insertBatch(t *testing.T, db *sql.DB, insert string, rows ...[]any) {
	t.Helper()
	tx, err := db.BeginTx(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	batch, err := tx.PrepareContext(t.Context(), insert)
	for i := 0; err == nil && i < len(rows); i++ {
		_, err = batch.ExecContext(t.Context(), rows[i]...)
	}
	if err == nil {
		err = tx.Commit()
	}
	if err != nil {
		t.Fatalf("%s: %v", insert, err)
	}
}

func TestACommandOfAReadOnlyUserSaysWhyItFails(t *testing.T) {
	t.Parallel()
	database := testserver.New(t, "CREATE TABLE T (n Int64) ENGINE = MergeTree ORDER BY n")
	for _, mode := range []testserver.Mode{testserver.NativeReader, testserver.HTTPReader} {
		db := database.Open(t, mode, kql.Options{})
		for _, command := range []string{".create table U (n:long)", ".append T <| print n = 1", ".drop table T"} {
			_, err := db.ExecContext(t.Context(), command)
			if err == nil || !strings.Contains(err.Error(), "this user may only read") {
				t.Errorf("%s, %s: got %v", mode.Name, command, err)
			}
		}
		testserver.Expect(t, db, "0", "T | count")
	}
}
