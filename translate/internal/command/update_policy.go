package command

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/kql-go/kql/internal/stored"
	"github.com/kql-go/kql/kqlparse"
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/logical"
	"github.com/kql-go/kql/translate/internal/lower"
	"github.com/kql-go/kql/translate/internal/report"
	"github.com/kql-go/kql/translate/internal/rewrite"
	"github.com/kql-go/kql/translate/internal/scalar"
	"github.com/kql-go/kql/translate/internal/syntax"
)

// updatePolicy is an element of the policy's JSON.
type updatePolicy struct {
	IsEnabled                    lenientBool
	Source                       string
	SourceIsWildCard             lenientBool `json:",omitempty"`
	Query                        string
	IsTransactional              lenientBool
	PropagateIngestionProperties lenientBool
}

// lenientBool may be written as a string, as Kusto allows.
type lenientBool bool

func (b *lenientBool) UnmarshalJSON(text []byte) error {
	value, err := strconv.ParseBool(strings.Trim(string(text), `"`))
	*b = lenientBool(value)
	return err
}

func policiesOf(all []feed, target string) []feed {
	return slices.DeleteFunc(slices.Clone(all), func(f feed) bool { return !f.isPolicy() || f.Target != target })
}

// updatePolicyJSON is null for no policy, as in Kusto.
func updatePolicyJSON(policies []feed) string {
	var all []updatePolicy
	for _, f := range policies {
		all = append(all, updatePolicy{
			IsEnabled: lenientBool(!f.Disabled), Source: f.Source, Query: kqlparse.Redact(f.Query),
			IsTransactional: lenientBool(f.Transactional), PropagateIngestionProperties: lenientBool(f.Propagates),
		})
	}
	text, _ := json.Marshal(all) // strings and bools cannot fail
	return string(text)
}

func (w *writer) updatePolicy(t subject) string {
	w.needServer()
	old := policiesOf(w.feeds(), t.name)
	var wanted []feed
	if w.op.Verb() == ".alter-merge" {
		wanted = slices.Clone(old)
	}
	if w.op.Verb() != ".delete" {
		wanted = w.givenPolicies(t, wanted)
	}
	for _, f := range old {
		if !slices.ContainsFunc(wanted, f.canBecome) {
			w.dropObject(f.object)
		}
	}
	for _, f := range wanted {
		switch {
		case f.Disabled:
			w.keep(f.object, stored.Comment(f.Feed))
			continue
		case w.leadsTo(t.name, f.Source, len(w.feeds())):
			w.at.Invalid("the rows of %s would come back to it in a circle of update policies", f.Source)
		}
		query := w.policyQuery(&f, w.op.Value.Value.Pos())
		if slices.ContainsFunc(old, f.canBecome) {
			w.modifyFeed(f, query)
		} else {
			w.redefine(t, w.createFeedSQL(f, t, query))
		}
	}
	return updatePolicyJSON(wanted)
}

func (f feed) canBecome(other feed) bool {
	return f.object == other.object && f.Disabled == other.Disabled
}

// givenPolicies appends those of the command. One that is already there is not added twice.
func (w *writer) givenPolicies(t subject, all []feed) []feed {
	at, old := placeOf(w.op.Value.Value), len(all)
	var given []updatePolicy
	if err := json.Unmarshal([]byte(lenientJSON(w.op.Value.Text())), &given); err != nil {
		at.Invalid(`an update policy is JSON like [{"IsEnabled": true, "Source": "Raw", "Query": "Parse()"}]`)
	}
	w.mustShareRows(t)
	for _, p := range given {
		if p.SourceIsWildCard {
			at.Unsupported("a wildcard cannot be the source of an update policy; list each table")
		}
		w.existing(&kqlparse.Name{Span: at.Span, Text: p.Source})
		f := feed{Feed: stored.Feed{
			Source: p.Source, Target: t.name, Query: p.Query, Position: len(all), Disabled: !bool(p.IsEnabled),
			Transactional: bool(p.IsTransactional), Propagates: bool(p.PropagateIngestionProperties),
		}}
		if i := slices.IndexFunc(all[:old], func(o feed) bool {
			return o.Source == f.Source && o.Query == f.Query
		}); i >= 0 {
			f.object, f.Position = all[i].object, i
			all[i] = f
			continue
		}
		// The name stays the same while the query changes, so that the view can be changed in place.
		for n := 0; f.object == "" || slices.ContainsFunc(all, func(o feed) bool { return o.object == f.object }); n++ {
			hash := sha256.Sum256(fmt.Appendf(nil, "%q %q %d", f.Target, f.Source, n))
			f.object = fmt.Sprintf("%s%x", stored.PolicyPrefix, hash[:10])
		}
		all = append(all, f)
	}
	return all
}

// leadsTo reports whether rows of one table reach another through so many update policies, or are its own.
func (w *writer) leadsTo(from, to string, steps int) bool {
	return from == to || steps > 0 && slices.ContainsFunc(w.feeds(), func(f feed) bool {
		return f.isPolicy() && !f.Disabled && f.Source == from && w.leadsTo(f.Target, to, steps-1)
	})
}

// policyQuery returns the SELECT of a policy. Its columns go to the target's by position, as in Kusto.
func (w *writer) policyQuery(f *feed, span kqlparse.Span) string {
	at, rows := placeOf(span), w.bindFeed(f, span)
	mustWorkOnBlocks(*f, rows, at)
	target := w.subject(&kqlparse.Name{Span: span, Text: f.Target})
	if changed := w.changed[f.Target]; changed.IsTable() {
		target.Table = changed
	}
	to := target.destinations()
	if !slices.EqualFunc(to, rows.Columns, func(want destination, got scalar.Column) bool {
		return want.Kind() == got.Kind()
	}) {
		at.Invalid("%s has the columns (%s), but the query of its update policy gives (%s)",
			f.Target, syntax.SpellSchema(columnsOf(to), ", "), syntax.SpellSchema(rows.Columns, ", "))
	}
	items := logical.Picks(rows)
	for i := range items {
		items[i].Name = to[i].Name
	}
	rows = logical.New(at, logical.Unorder{}, logical.New(at, &logical.Project{Items: items}, rows))
	lowered := lower.Lower(rewrite.ForInserts(rows), w.Target, w.Log)
	return w.lasting(lowered, at, func(row []scalar.Column, i int) *chsql.Expr {
		return storedAs(row[i].Value, to[i], chsql.Int(0))
	})
}

// lasting prints a SELECT that the server keeps, and so cannot have lists beside it.
func (w *writer) lasting(rows *lower.Lowered, at report.Place, output func([]scalar.Column, int) *chsql.Expr) string {
	return rows.Select(at, lower.Format{IsStored: true}, output).At(w.Now)
}
