package scalar

import (
	"regexp"
	"strings"
	"unicode"

	"github.com/kql-go/kql/translate/internal/chsql"
)

// A term is a run of letters and digits, of any script. A token is what ClickHouse's hasToken and its
// indexes know: a run of anything but ASCII separators. The two agree on ASCII text.
const (
	termCharacter = `[\pL\pN]`
	termStart     = `(?:^|[^\pL\pN])`
	termEnd       = `(?:$|[^\pL\pN])`

	tokenSeparator = `[\x00-/:-@\[-\x60{-\x7f]`
)

func isSeparator(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) }

func separatesTokens(r rune) bool { return r <= unicode.MaxASCII && isSeparator(r) }

func isOneTerm(s string) bool { return s != "" && !strings.ContainsFunc(s, isSeparator) }

// boundaries returns the patterns that go around a needle. A term must begin or end only at an end of
// the needle that is itself part of a term.
func boundaries(op, needle string) (start, end string) {
	if op != "hassuffix" && strings.TrimLeftFunc(needle, isSeparator) == needle {
		start = termStart
	}
	if op != "hasprefix" && strings.TrimRightFunc(needle, isSeparator) == needle {
		end = termEnd
	}
	return start, end
}

// termSearch is has, hasprefix or hassuffix for a needle that is known, valid and not empty.
func termSearch(op string, caseSensitive bool, text *chsql.Expr, needle string) *chsql.Expr {
	start, end := boundaries(op, needle)
	if !caseSensitive && !isASCII(needle) {
		return chsql.Call("match", ValidText(text), chsql.String("(?i)"+start+regexp.QuoteMeta(needle)+end))
	}
	folded := shielded(text)
	if !caseSensitive {
		folded, needle = chsql.Call("lower", folded), strings.ToLower(needle)
	}
	isToken := op == "has" && isOneTerm(needle)
	var indexed *chsql.Expr
	if op == "has" {
		indexed = indexedTokens(caseSensitive, text, needle)
	}
	if indexed != nil && isToken && (!caseSensitive || text.TextIndexes()&chsql.TokensAsStored != 0) {
		return indexed
	}
	if indexed != nil && !isToken {
		// The index has decided what separates terms, and a pattern without Unicode's classes compiles faster.
		asTokens := strings.NewReplacer(`[^\pL\pN]`, tokenSeparator)
		start, end = asTokens.Replace(start), asTokens.Replace(end)
	}
	// The pattern is slow, so it sees only the rows that hold the needle, and that hasToken cannot decide.
	like, pattern := chsql.String("%"+escapeLike(needle)+"%"), chsql.String(start+regexp.QuoteMeta(needle)+end)
	if isToken {
		return chsql.And(indexed, chsql.T(`like($0, $1)
			AND (hasToken($4, $3) OR NOT isValidASCII($0) AND match(toValidUTF8($0), $2))`,
			folded, like, pattern, chsql.String(needle), unindexed(folded)))
	}
	holdsNeedle := chsql.Call("like", folded, like)
	if indexed != nil {
		// The server would ask the index about a LIKE too, which takes time and rules out no more than the tokens.
		holdsNeedle = chsql.T("position($0, $1) > 0", folded, chsql.String(needle))
	}
	return chsql.And(indexed, holdsNeedle, chsql.T("match(toValidUTF8($0), $1)", folded, pattern))
}

// indexedTokens asks a column's token index for the needle's tokens. It returns nil if there is no such index.
func indexedTokens(caseSensitive bool, column *chsql.Expr, needle string) *chsql.Expr {
	const maxTokens = 8 // the caller's pattern checks them all
	indexes := column.TextIndexes()
	switch {
	case indexes&chsql.RewritesText != 0:
		return nil
	case caseSensitive && indexes&chsql.TokensAsStored != 0:
	case indexes&chsql.TokensOfLower != 0 && isASCII(needle):
		column, needle = chsql.Call("lower", column), strings.ToLower(needle)
	default:
		return nil
	}
	var tests []*chsql.Expr
	for token := range strings.FieldsFuncSeq(needle, separatesTokens) {
		if len(tests) < maxTokens {
			tests = append(tests, chsql.Call("hasToken", column, chsql.String(token)))
		}
	}
	return chsql.And(tests...)
}

// TokenCaveat returns a warning if x is one of the tests that indexedTokens makes, and otherwise "".
func TokenCaveat(x *chsql.Expr) string {
	if !x.IsCall("hasToken") {
		return ""
	}
	if text := x.Args[0]; !text.IsColumn() && !text.IsCall("lower") {
		return ""
	}
	return "A token index serves this search, and for it only ASCII characters separate terms. " +
		`A term beside another dash, quote or space is missed. To read every row instead, search strcat(column, " ").`
}

// shielded hides a column from an index that would lose rows.
func shielded(text *chsql.Expr) *chsql.Expr {
	if text.TextIndexes()&chsql.RewritesText != 0 {
		return unindexed(text)
	}
	return text
}

func unindexed(column *chsql.Expr) *chsql.Expr { return spared(column) }

// variableTermSearch compiles no pattern for each needle. It brackets every term of both texts with two
// bytes that UTF-8 never holds, after which a plain search sees where terms begin and end.
func variableTermSearch(op string, text, needle *chsql.Expr) *chsql.Expr {
	return chsql.Let(text, 2, func(text *chsql.Expr) *chsql.Expr {
		return chsql.Let(needle, 4, func(needle *chsql.Expr) *chsql.Expr {
			sought := bracketed(needle)
			switch op {
			case "hasprefix":
				sought = chsql.T("substring($0, 1, length($0) - endsWith($0, $1))", sought, chsql.String("\xff"))
			case "hassuffix":
				sought = chsql.T("substring($0, 1 + startsWith($0, $1))", sought, chsql.String("\xfe"))
			}
			return chsql.T("position($0, $1) > 0 AND position($2, $3) > 0", text, needle, bracketed(text), sought)
		})
	})
}

func bracketed(text *chsql.Expr) *chsql.Expr {
	return chsql.Call("replaceRegexpAll", ValidText(text), chsql.String(termCharacter+"+"), chsql.String("\xfe\\0\xff"))
}
