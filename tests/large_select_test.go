package tests

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/kql-go/kql"
	"github.com/kql-go/kql/internal/testserver"
	"github.com/kql-go/kql/translate"
)

// largeSelects returns a query with a large SELECT over a large subquery, and its rows. The two sides of its union
// differ only in which column gets which name, and both read one tabular let.
func largeSelects() (query, want string) {
	const columns, last = 150, 200
	var counts, swapped, terms []string
	ascending, descending := 0, 0
	for i := range columns {
		counts = append(counts, fmt.Sprintf("c%d = countif(n * 2 + 1 > %d * 2 + 1)", i, i))
		swapped = append(swapped, fmt.Sprintf("c%d = countif(n * 2 + 1 > %d * 2 + 1)", columns-1-i, i))
		terms = append(terms, fmt.Sprintf("iff(c%d > 0 and c%d < 1000, c%d * %d, -1)", i, i, i, i))
		ascending += (last - i) * i
		descending += (last - i) * (columns - 1 - i)
	}
	side := func(aggregates []string) string {
		return fmt.Sprintf("(Numbers | summarize %s | summarize total = sum(array_sum(pack_array(%s))))",
			strings.Join(aggregates, ", "), strings.Join(terms, ", "))
	}
	query = fmt.Sprintf(`let Numbers = range n from 1 to %d step 1 | summarize by n;
		union %s, %s | project total = tolong(total) | sort by total asc`, last, side(counts), side(swapped))
	return query, fmt.Sprintf("%d\n%d", ascending, descending)
}

func TestLargeSelectsGiveTheRowsOfTheirQuery(t *testing.T) {
	t.Parallel()
	query, want := largeSelects()
	database := testserver.OnAnyServer(t)
	testserver.Expect(t, database.Open(t, testserver.HTTPReader, kql.Options{}), want, query)
}

func TestOnlyReleasesThatAreSlowToAnalyseGetViews(t *testing.T) {
	t.Parallel()
	query, want := largeSelects()
	reader := testserver.New(t).Open(t, testserver.NativeReader, kql.Options{})
	for release, isSlow := range map[string]bool{"24.8": false, "25.8": true, "26.3": true, "26.7": false} {
		options := translate.Options{Target: translate.Target{Release: release}}
		translation, err := translate.Translate(t.Context(), query, nil, options)
		if err != nil {
			t.Fatalf("%s: %v", release, err)
		}
		statement := translation.Statements[0].SQL(time.Now())
		if hasView := strings.Contains(statement, "view("); hasView != isSlow {
			t.Errorf("%s: the SQL has a view: %v, want %v", release, hasView, isSlow)
		}
		if release == "26.3" {
			testserver.Expect(t, reader, want, statement)
		}
	}
}
