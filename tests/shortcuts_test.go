package tests

import (
	"database/sql"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/internal/testserver"
)

// The fast forms of reading and searching JSON text look at its stored bytes. These tests hold them to the general
// form, which the text cases pin, on documents that are made to mislead.

// Whole reals are left to the text cases, since the general form reads 2.0 as the long 2.
var oddValues = []string{
	`1`, `-7`, `0`, `-0`, `2.50`, `1e-2`, `1.5E-3`, `0.1`, `3000000000`, `9223372036854775807`,
	`9223372036854775808`, `123456789012345678901234`, `1e999`, `true`, `false`, `null`, `""`, `"12"`,
	`" 12 "`, `"0x1F"`,
	`"2.0"`, `"true"`, `"TRUE"`, `"null"`, `"NaN"`, `"admin"`, `"Admin user"`, `"sub\u0061dmin"`, `"\u0061dmin"`,
	`"a\nadmin"`, `"c:\\admin"`, `"a/b"`, `"a\/b"`, `"é admin"`, `"10.0.0.1"`, `"2024-02-29"`, `"2023-02-29"`,
	`"2024-03-04T05:06:07Z"`, `"2024-03-04T05:06:07.5+02:00"`, `"2024-03-04 25:00:00"`, `"2024-00-04T05:06:07Z"`,
	`"1601-01-01T00:00:00Z"`, `"3/4/2024"`, `[]`, `{}`, `[5]`, `[5, "admin"]`, `[[6]]`, `{"admin":1}`, `{"k": 2.5}`,
	`"{\"k\":8}"`,
}

func oddDocuments(count int) (documents []string) {
	random := rand.New(rand.NewPCG(1, 2)) //nolint:gosec // The sample must be the same each time.
	pick := func(from ...string) string { return from[random.IntN(len(from))] }
	value := func() string { return pick(oddValues...) }
	inner := func() string {
		return pick(`{"k":`+value()+`}`, `{"j":`+value()+`,"k" : `+value()+`}`, `{"\u006b":`+value()+`}`, value())
	}
	for range count {
		members := []string{
			`"a":` + value(), `"b": ` + value(), `"o":` + inner(),
			`"l":` + pick(`[`+inner()+`,`+inner()+`]`, `[ `+inner()+` ]`, inner()),
		}
		random.Shuffle(len(members), func(i, j int) { members[i], members[j] = members[j], members[i] })
		whole := "{" + strings.Join(members[random.IntN(2):], ",") + "}"
		documents = append(documents, pick(whole, whole, whole, whole, whole, whole, " "+whole, whole[:len(whole)-1],
			"["+inner()+","+inner()+"]", value(), ""))
	}
	return documents
}

// textsTable makes T, which holds each text as the string s and as the dynamic d.
func textsTable(t *testing.T, texts []string) *sql.DB {
	t.Helper()
	db := testserver.OnAnyServer(t,
		"CREATE TABLE T (id Int64, s String, d String COMMENT 'kql:dynamic') ENGINE = MergeTree ORDER BY id").Owner
	rows := make([]string, len(texts))
	for i, text := range texts {
		rows[i] = fmt.Sprintf("(%d, %s, %[2]s)", i, sqltext.QuoteString(text))
	}
	testserver.Exec(t, db, "INSERT INTO T VALUES "+strings.Join(rows, ", "))
	return db
}

// generally hides where a dynamic value comes from, so that no fast form applies.
func generally(x string) string { return "iff(id >= 0, " + x + ", dynamic(null))" }

func expectSame(t *testing.T, db *sql.DB, fast, general string) {
	t.Helper()
	got, want := strings.Split(testserver.Rows(t, db, fast), "\n"), strings.Split(testserver.Rows(t, db, general), "\n")
	slices.Sort(got)
	slices.Sort(want)
	if want[0] == "" {
		t.Fatalf("%s gives no rows", general)
	}
	if !slices.Equal(got, want) {
		only := func(these, others []string) string {
			these = slices.DeleteFunc(slices.Clone(these), func(row string) bool {
				return slices.Contains(others, row)
			})
			return strings.Join(these[:min(len(these), 4)], "\n")
		}
		t.Errorf("%s\ngot:\n%s\nwant:\n%s", fast, only(got, want), only(want, got))
	}
}

func TestSharedJSONReads(t *testing.T) {
	t.Parallel()
	db := textsTable(t, oddDocuments(3000))
	reads := func(conversion string, wrap func(string) string, paths ...string) string {
		for i, path := range paths {
			paths[i] = fmt.Sprintf("c%d = %s(%s)", i, conversion, wrap(path))
		}
		return " | project id, s, " + strings.Join(paths, ", ")
	}
	plainly := func(x string) string { return x }
	for _, conversion := range []string{"tostring", "tolong", "toint", "toreal", "tobool", "todatetime"} {
		for _, document := range []string{"d", "parse_json(s)"} {
			source := "T | extend p = " + document
			for _, paths := range [][]string{{"p.a"}, {"p.a", "p.b", "p.o.k"}} {
				expectSame(t, db, source+reads(conversion, plainly, slices.Clone(paths)...),
					source+reads(conversion, generally, paths...))
			}
			for _, array := range []string{"p", "p.l"} {
				expectSame(t, db, source+" | mv-expand e = "+array+reads(conversion, plainly, "e.j", "e.k"),
					source+" | mv-expand e = "+generally(array)+reads(conversion, generally, "e.j", "e.k"))
			}
		}
	}
}

func TestSearchesInStoredBytes(t *testing.T) {
	t.Parallel()
	db := textsTable(t, oddDocuments(3000))
	for _, test := range []string{
		"has 'admin'", "has_cs 'Admin'", "!has 'admin'", "contains 'badmin'", "contains 'a/b'", "has '10.0.0.1'",
		"has 'true'", "has 'null'", "hasprefix 'adm'", "contains '06:07'", "has 'admin user'", "== 'admin'",
		"=~ 'ADMIN'", "has_any ('admin', 'nan')", "in ('admin', '12')", "endswith 'admin'",
	} {
		query := func(wrap func(string) string) string {
			return fmt.Sprintf("T | project id, s, whole = %s %s, property = %s %[2]s, text = tostring(%[4]s) %[2]s",
				wrap("d"), test, wrap("d.a"), wrap("parse_json(s).o.k"))
		}
		expectSame(t, db, query(func(x string) string { return x }), query(generally))
	}
}

func TestManyIndicators(t *testing.T) {
	t.Parallel()
	needles := []string{
		"evil", "10.1.2.3", `c:\tmp\x.exe`, "-enc", "bad.example.", "straße", "a b c d e", "::1", "ÉVIL é", "$$",
	}
	var texts []string
	for _, needle := range needles {
		for _, form := range []string{
			"%s", "x%s", "%s9", "(%s)", "é%s", "–%s–", "q %s q", ".%s.", "%s%[1]s", "\xff%s",
		} {
			text := fmt.Sprintf(form, needle)
			texts = append(texts, text, strings.ToUpper(text), strings.Replace(text, ".", "-", 1), text[1:])
		}
	}
	db := textsTable(t, append(texts, "", "a b c d", "b c d e", "10.1.2"))
	var quoted, tests, others []string
	for _, needle := range needles {
		quoted, tests = append(quoted, "@'"+needle+"'"), append(tests, "s has @'"+needle+"'")
	}
	for i := range 500 {
		others = append(others, fmt.Sprintf("'192.0.%d.7', 'term%[1]d'", i))
	}
	// The last needle has no term, which takes every row through the slow test.
	for _, count := range []int{len(needles) - 1, len(needles)} {
		list := strings.Join(slices.Concat(quoted[:count], others), ", ")
		for _, indicators := range []string{list, "dynamic([" + list + "])", "(datatable(n:string)[" + list + "])"} {
			expectSame(t, db, "T | where s has_any ("+indicators+") | project id, s",
				"T | where "+strings.Join(tests[:count], " or ")+" | project id, s")
		}
	}
}

// bag_unpack finds its columns from a sample, and then only in the rows that may differ from that.
func TestUnpackPastTheSample(t *testing.T) {
	t.Parallel()
	const common = `{"n":1,"w":"x"}`
	for last, want := range map[string]string{
		common:                          "n:long, w:string",
		`{"n":1,"w":"x","z":true}`:      "n:long, w:string, z:bool",
		`{"n":1,"w":"x","z" :true}`:     "n:long, w:string, z:bool",
		`{"n":1,"\u007a":"w:"}`:         "n:long, w:string, z:string",
		`{"n":"1","w":"x"}`:             "n:dynamic, w:string",
		`{"n":1,"w":[2]}`:               "n:long, w:dynamic",
		`{"w":"\"n\":1,","z":0.5}`:      "n:long, w:string, z:real",
		`{"z":{"n":1,"w":"x"}}`:         "n:long, w:string, z:dynamic",
		`{"n":null,"w":"a:b","nn":"1"}`: "n:long, nn:string, w:string",
	} {
		db := textsTable(t, append(slices.Repeat([]string{common}, 20_000), last))
		results, err := testserver.Query(t.Context(), db, "T | project d | evaluate bag_unpack(d) | take 1")
		if err != nil || results[0].Header != want {
			t.Errorf("with %s: got %v, %v; want %s", last, results, err, want)
		}
	}
}

// A filter looks for a range's first numbers in the text before it reads an address.
func TestAFilterOnAddressRanges(t *testing.T) {
	t.Parallel()
	db := textsTable(t, []string{
		"10.2.0.1", " 10.2.255.255 ", "10.3.0.0/15", "10.2.0.9/8", "110.2.0.1", "1.10.2.3", "10.20.0.1", "10.02.0.1",
		"192.168.7.200", "192.168.70.2", "192.168.15.1", "10.2.", "", "10.2.0.1/33",
	})
	for condition, ids := range map[string]string{
		"ipv4_is_in_range(s, '10.2.0.0/16')":                                       "0 1 2",
		"ipv4_is_in_range(s, '192.168.7.128/25')":                                  "8",
		"ipv4_is_in_range(s, '192.168.0.0/20')":                                    "8 10",
		"ipv4_is_in_range(s, '10.2.0.1')":                                          "0",
		"ipv4_is_in_any_range(s, '10.2.0.0/16', '192.168.7.0/24')":                 "0 1 2 8",
		"ipv4_is_in_any_range(s, '10.2.0.0/16', '110.0.0.0/8')":                    "0 1 2 4",
		"ipv4_is_in_range(s, '10.2.0.0/16') and id > 0":                            "1 2",
		"ipv4_is_in_range(s, '10.2.0.0/16') or id == 12":                           "0 1 2 12",
		"ipv4_is_in_range(s, '10.2.0.0/16') or ipv4_is_in_range(s, '1.10.2.0/24')": "0 1 2 5",
		"not(ipv4_is_in_range(s, '10.2.0.0/16'))":                                  "3 4 5 6 8 9 10",
		"isnull(ipv4_is_in_range(s, '10.2.0.0/16'))":                               "7 11 12 13",
	} {
		want := strings.ReplaceAll(ids, " ", "\n")
		testserver.Expect(t, db, want, "T | where "+condition+" | project id | sort by id asc")
		testserver.Expect(t, db, want,
			"T | extend found = "+condition+" | top 20 by id | where found | project id | sort by id asc")
	}
}
