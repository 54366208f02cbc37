// Package stored names what commands keep on a server beside the tables' rows. All of it is a stored format: it
// may be added to, and never changed.
//
// Each definition is a ClickHouse object with JSON for its comment. So it is replaced in one step, reaches replicas
// as a table does, and can be read by whoever may see the database's tables.
package stored

import "encoding/json"

// The beginnings of the objects' names. Lists of tables leave out all that start with ".inner".
const (
	// FunctionPrefix, with a function's name, is a view that holds a Function.
	FunctionPrefix = ".inner_kql_function_"
	// PolicyPrefix, with a hash, is a materialized view that holds a Feed. It is a plain view while it is disabled.
	PolicyPrefix = ".inner_kql_update_"
	// FeedPrefix, with the name of a materialized view, is the ClickHouse one that holds its Feed and fills its states.
	FeedPrefix = ".inner_kql_feed_"
	// StatesPrefix, with the name of a materialized view, is the table of its aggregates' states.
	StatesPrefix = ".inner_kql_states_"
	// DatabaseRetention is a view that holds the database's retention period, in seconds.
	DatabaseRetention = ".inner_kql_retention"
)

// The time of a row's arrival.
const (
	// IngestionColumn is the MATERIALIZED column that new tables record it in. Queries do not see that column.
	IngestionColumn = "$IngestionTime"
	IngestionType   = "Nullable(DateTime64(7, 'UTC'))"
	// IngestionComment marks the column that holds it, in any table.
	IngestionComment = "kql:ingestion_time"
	// RetentionComment follows that mark, with a number of seconds, if the table has a retention policy of its own.
	RetentionComment = "kql:retention="
)

// IsIngestionColumn tells that column by its name and default_kind in system.columns.
func IsIngestionColumn(name, defaultKind string) bool {
	return name == IngestionColumn && defaultKind == "MATERIALIZED"
}

// LookupPrefix starts the names of the dictionaries that kql load makes, which lists of tables leave out too.
const LookupPrefix = "_kql_"

// LookupSourcePrefix and the name of one of those start the name of the table that it is read from.
const LookupSourcePrefix = ".inner_lookup"

// The dictionaries. Each has the one attribute value.
const (
	// Networks maps an address to the key of a place, and Places that to JSON.
	Networks = LookupPrefix + "networks"
	Places   = LookupPrefix + "places"
	// These map a user agent to its fields, joined by FieldSeparator.
	Browsers         = LookupPrefix + "browsers"
	OperatingSystems = LookupPrefix + "operating_systems"
	Devices          = LookupPrefix + "devices"

	FieldSeparator = "\x1f"
)

// IsTableSQL is the condition that a row of system.tables is a table to KQL. A materialized view is none.
const IsTableSQL = "NOT startsWith(name, '.inner') AND NOT (engine = 'Dictionary' AND startsWith(name, '" +
	LookupPrefix + "')) AND NOT (engine = 'View' AND position(as_select, '`" + StatesPrefix + "') > 0)"

// Function is a stored function. Its parameters and body have their brackets.
type Function struct {
	Parameters string `json:"parameters"`
	Body       string `json:"body"`
	View       bool   `json:"view,omitempty"`
	Folder     string `json:"folder,omitempty"`
	DocString  string `json:"docstring,omitempty"`
}

// Text returns the function as a let would define it.
func (f Function) Text() string {
	if f.View {
		return "view " + f.Parameters + " " + f.Body
	}
	return f.Parameters + " " + f.Body
}

// Feed is a query that runs on the rows that arrive in a table: an update policy's, or a materialized view's.
type Feed struct {
	Source string `json:"source"`
	Target string `json:"target"`
	Query  string `json:"query"`
	// Uses names the tables and functions that the query reads, since its SQL must follow their changes.
	Uses []string `json:"uses,omitempty"`

	// These are a policy's. Position is its place among those of its target.
	Position      int  `json:"position,omitempty"`
	Disabled      bool `json:"disabled,omitempty"`
	Transactional bool `json:"transactional,omitempty"`
	Propagates    bool `json:"propagates,omitempty"`
	// These are a view's. Layout spells its columns and aggregates, which cannot change.
	Layout    string `json:"layout,omitempty"`
	Folder    string `json:"folder,omitempty"`
	DocString string `json:"docstring,omitempty"`
}

// Definition is what a comment can hold.
type Definition interface{ Function | Feed }

// Comment returns a definition as it is stored.
func Comment[D Definition](definition D) string {
	text, _ := json.Marshal(definition) // strings, numbers and bools cannot fail
	return string(text)
}

// FromComment reads a definition, and reports whether the comment is one.
func FromComment[D Definition](comment string) (definition D, ok bool) {
	err := json.Unmarshal([]byte(comment), &definition)
	return definition, err == nil
}
