// Package target fits SQL to one server: to the functions that its release has, and to the user's settings.
//
// The stages before it write SQL for a recent release with default settings.
package target

import (
	"strings"

	"github.com/kql-go/kql/internal/server"
	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/translate/internal/chsql"
	"github.com/kql-go/kql/translate/internal/refuse"
	"github.com/kql-go/kql/translate/internal/report"
)

// Target is a release and a user's settings.
type Target struct {
	Release server.Release
	// Settings may leave out those that have the release's default.
	Settings map[string]Setting
	// Cluster and Hosts are those of translate.Target.
	Cluster string
	Hosts   int

	rewriter *chsql.CallRewriter
}

// Setting is a value, and whether the user must keep it.
type Setting struct {
	Value string
	Fixed bool
}

func (t *Target) value(name string) (string, bool) {
	setting, known := t.Settings[name]
	return setting.Value, known
}

func (t *Target) has(name, value string) bool { return t.Settings[name].Value == value }

// unmet returns the requirements that the user's settings fail, of those that are fixed or of the others.
func (t *Target) unmet(fixed bool) []server.Requirement {
	if len(t.Settings) == 0 {
		return nil
	}
	var all []server.Requirement
	for _, r := range server.Requirements {
		if !r.MetBy(t.value) && t.Settings[r.Name].Fixed == fixed {
			all = append(all, r)
		}
	}
	return all
}

func (t *Target) refuseSetting(r server.Requirement) {
	needed := assignment(r.Name, r.Needs[0])
	if r.Alias != "" {
		needed += " (also called " + r.Alias + ")"
	}
	cause := ""
	if release := t.Settings[server.Compatibility].Value; release != "" {
		cause = " (the user has " + assignment(server.Compatibility, release) + ")"
	}
	refuse.Unsupported("this query needs the ClickHouse setting %s, but it is %s and this user may not change it%s",
		needed, sqltext.QuoteString(t.Settings[r.Name].Value), cause)
}

// assignment leaves a switch unquoted, since ClickHouse 24.8 takes no string for some.
func assignment(name, value string) string {
	if value != "0" && value != "1" {
		value = sqltext.QuoteString(value)
	}
	return name + " = " + value
}

// CheckSettings refuses if no query at all can be right, not even those that read the schemas.
func (t *Target) CheckSettings() {
	for _, r := range t.unmet(true) {
		if len(r.For) == 0 {
			t.refuseSetting(r)
		}
	}
}

// Require refuses if a setting that the user must keep stands in the way of a clause that package server names.
func (t *Target) Require(clause string) {
	for _, r := range t.unmet(true) {
		if r.Touches(clause) {
			t.refuseSetting(r)
		}
	}
}

// MayRefuse reports whether Print can refuse a query for this server that it accepts for others.
func (t *Target) MayRefuse() bool {
	return len(server.LackingIn(t.Release)) > 0 || len(t.unmet(true)) > 0
}

// Print writes a query for the server. A refusal points at the first call of the function at fault, if that is known.
func (t *Target) Print(q *chsql.Query, style chsql.Style, firstCall map[string]report.Place) chsql.Text {
	t.adapt(q)
	style.ColumnsHideAliases = t.has(server.ColumnsHideAliases, "1")
	style.ArrayJoinHidesLambdas = t.Release < 2508
	style.HashesSubqueries = 2508 <= t.Release && t.Release < 2607
	if !t.MayRefuse() {
		return chsql.Print(q, style)
	}
	fixed := t.unmet(true)
	style.Check = func(used string) {
		if at, known := firstCall[used]; known {
			defer at.Blame()
		}
		if need, ok := needs[used]; ok && t.Release < need.Since {
			refuse.Unsupported("%s needs ClickHouse %s, and the server is %s", need.What, need.Since, t.Release)
		}
		for _, r := range fixed {
			if r.Touches(used) {
				t.refuseSetting(r)
			}
		}
	}
	return chsql.Print(q, style)
}

// SettingsClause returns what must follow a SELECT to give it the settings that it needs, or "".
func (t *Target) SettingsClause() string {
	return settingsClause(t.unmet(false), func(r server.Requirement) string { return r.Needs[0] })
}

// UnderOwnSettings returns a SELECT that the user wrote, in a form that keeps the meaning which the user's
// settings give it, although the query around it changes them.
func (t *Target) UnderOwnSettings(sql string) string {
	var own []server.Requirement
	for _, r := range t.unmet(false) {
		if len(r.For) > 0 && len(r.Limits) == 0 && !r.Touches(server.Describe) {
			own = append(own, r)
		}
	}
	if len(own) == 0 {
		return sql
	}
	return "SELECT * FROM (" + sql + "\n)" + settingsClause(own, func(r server.Requirement) string {
		return t.Settings[r.Name].Value
	})
}

func settingsClause(settings []server.Requirement, value func(server.Requirement) string) string {
	if len(settings) == 0 {
		return ""
	}
	assignments := make([]string, len(settings))
	for i, r := range settings {
		assignments[i] = assignment(r.Name, value(r))
	}
	return " SETTINGS " + strings.Join(assignments, ", ")
}
