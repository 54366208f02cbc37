package kql

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/internal/stored"
	"github.com/kql-go/kql/translate"
)

// serverCatalog serves one translation from the cache, or else from the server.
type serverCatalog struct {
	conn *conn
	// fresh bypasses the cache.
	fresh bool
	// expires is when the first schema that was used does.
	expires time.Time
	// usedCache says that some answer may be out of date.
	usedCache bool
}

var _ translate.Prober = (*serverCatalog)(nil)

func cached[K comparable, V any](s *serverCatalog, entries *bounded[K, V], key K,
	load func() (V, int, error),
) (V, error) {
	var entry expiring[V]
	var found bool
	now, shared := time.Now(), s.conn.cache
	generation := shared.locked(func() { entry, found = entries.get(key, now) })
	if found && !s.fresh {
		s.usedCache = true
	} else {
		var err error
		entry.value, entry.bytes, err = load()
		if err != nil {
			return entry.value, err
		}
		entry.expires = now.Add(s.conn.connector.options.SchemaTTL)
		shared.store(generation, func() { entries.put(key, entry) })
	}
	if entry.expires.Before(s.expires) {
		s.expires = entry.expires
	}
	return entry.value, nil
}

func databaseSQL(database string) string {
	if database == "" {
		return "currentDatabase()"
	}
	return sqltext.QuoteString(database)
}

func (s *serverCatalog) Table(ctx context.Context, database, name string) (*translate.Table, error) {
	return cached(s, &s.conn.cache.tables, tableKey{database, name}, func() (*translate.Table, int, error) {
		const bytesPerColumn = 100
		t, err := s.readTable(ctx, database, name)
		if t == nil {
			return nil, len(name), err
		}
		return t, len(t.Columns)*bytesPerColumn + len(t.Function), err
	})
}

// readTable reads the table and the stored function of a name in one query.
func (s *serverCatalog) readTable(ctx context.Context, database, name string) (*translate.Table, error) {
	in, table := databaseSQL(database), sqltext.QuoteString(name)
	function := "SELECT '', '', comment, '', '', '', '', '', toUInt64(0) FROM system.tables WHERE database = " + in +
		" AND name = " + sqltext.QuoteString(stored.FunctionPrefix+name)
	if database == "" && s.conn.hasOwnSession() {
		// A temporary table has no database, and hides a stored one of the same name.
		in = "(SELECT min(database) FROM system.tables WHERE database IN ('', " + in + ") AND name = " + table + ")"
	}
	// The first column's row carries the table's own facts. system.data_skipping_indices would need a grant.
	facts := "(SELECT any([engine, engine_full, create_table_query, ifNull(toString(total_rows), '')])" +
		" FROM system.tables WHERE database = " + in + " AND name = " + table + ")"
	rows, err := s.Strings(ctx, "SELECT * FROM (WITH "+facts+" AS facts SELECT name, type, comment, facts[1],"+
		" if(position = 1, facts[2], ''), if(position = 1, facts[3], ''), default_kind, facts[4], position"+
		" FROM system.columns WHERE database = "+in+" AND table = "+table+" UNION ALL "+function+") ORDER BY position")
	if err != nil || len(rows) == 0 {
		return nil, err
	}
	t := &translate.Table{}
	if rows[0][0] == "" {
		if f, ok := stored.FromComment[stored.Function](rows[0][2]); ok {
			t.Function = f.Text()
		}
		rows = rows[1:]
	}
	if len(rows) == 0 {
		return t, nil
	}
	return t, s.describeTable(ctx, t, database, rows)
}

// describeTable takes the rows of a table's columns.
func (s *serverCatalog) describeTable(ctx context.Context, t *translate.Table, database string,
	rows [][]string,
) (err error) {
	t.Engine = rows[0][3]
	t.Rows, _ = strconv.ParseUint(rows[0][7], 10, 64)
	for _, row := range rows {
		column, kind := translate.TableColumn{Name: row[0], Type: row[1], Comment: row[2]}, row[6]
		if stored.IsIngestionColumn(column.Name, kind) {
			t.RecordsIngestion = strings.Contains(column.Comment, stored.IngestionComment)
		} else if kind != "EPHEMERAL" {
			t.Columns = append(t.Columns, column)
		}
	}
	definition := rows[0][5]
	if t.Engine == "Distributed" {
		definition, err = s.shardDefinition(ctx, database, rows[0][4])
	}
	for _, index := range sqltext.Indexes(definition) {
		t.Indexes = append(t.Indexes, translate.Index(index))
	}
	return err
}

// shardDefinition returns the CREATE statement of the table behind a Distributed one, if this server
// has such a table. Its indexes are taken to be those of every shard.
func (s *serverCatalog) shardDefinition(ctx context.Context, database, engine string) (string, error) {
	_, args := sqltext.Call(engine)
	if len(args) < 3 {
		return "", nil
	}
	if named, ok := sqltext.Unquote(args[1]); ok && named != "" {
		database = named
	}
	table, _ := sqltext.Unquote(args[2])
	rows, err := s.Strings(ctx, "SELECT create_table_query FROM system.tables WHERE database = "+databaseSQL(database)+
		" AND name = "+sqltext.QuoteString(table))
	if err != nil || len(rows) == 0 {
		return "", err
	}
	return rows[0][0], nil
}

func (s *serverCatalog) TableNames(ctx context.Context, database string) ([]string, error) {
	return s.names(ctx, database, stored.IsTableSQL, "")
}

// FunctionNames is for package translate, which looks for it beside the methods of a Prober.
func (s *serverCatalog) FunctionNames(ctx context.Context, database string, viewsOnly bool) ([]string, error) {
	condition := "startsWith(name, '" + stored.FunctionPrefix + "')"
	if viewsOnly {
		condition += ` AND position(comment, '"view":true') > 0`
	}
	return s.names(ctx, database, condition, stored.FunctionPrefix)
}

// names lists the objects that meet a condition, without the prefix that they share.
func (s *serverCatalog) names(ctx context.Context, database, condition, prefix string) ([]string, error) {
	sql := "SELECT name FROM system.tables WHERE database = " + databaseSQL(database) + " AND " + condition +
		" ORDER BY name"
	return cached(s, &s.conn.cache.names, sql, func() (names []string, bytes int, err error) {
		rows, err := s.Strings(ctx, sql)
		for _, row := range rows {
			names, bytes = append(names, strings.TrimPrefix(row[0], prefix)), bytes+len(row[0])
		}
		return names, bytes, err
	})
}

func (s *serverCatalog) Describe(ctx context.Context, sql string) ([]translate.TableColumn, error) {
	rows, err := s.Strings(ctx, "DESCRIBE ("+sql+"\n)")
	columns := make([]translate.TableColumn, len(rows))
	for i, row := range rows {
		columns[i] = translate.TableColumn{Name: row[0], Type: row[1]}
	}
	return columns, err
}

// insertableColumns returns the columns that an INSERT without a list fills.
func (s *serverCatalog) insertableColumns(ctx context.Context, database, name string) ([]translate.TableColumn, error) {
	table := sqltext.QuoteName(name)
	if database != "" {
		table = sqltext.QuoteName(database) + "." + table
	}
	rows, err := s.Strings(ctx, "DESCRIBE TABLE "+table+
		" SETTINGS describe_compact_output = 0, describe_include_subcolumns = 0, describe_include_virtual_columns = 0")
	var columns []translate.TableColumn
	for _, row := range rows {
		const defaultKind, comment = 2, 4
		if len(row) > comment && (row[defaultKind] == "" || row[defaultKind] == "DEFAULT") {
			columns = append(columns, translate.TableColumn{Name: row[0], Type: row[1], Comment: row[comment]})
		}
	}
	return columns, err
}

func (s *serverCatalog) Strings(ctx context.Context, sql string) ([][]string, error) {
	return s.StringsWith(ctx, sql, nil)
}

// StringsWith is for package translate, as FunctionNames is.
func (s *serverCatalog) StringsWith(ctx context.Context, sql string, lists []translate.List) ([][]string, error) {
	result, err := s.conn.read(withLists(forSideQuery(ctx), lists), sql, nil)
	if err != nil {
		return nil, err
	}
	var rows [][]string
	values := make([]driver.Value, len(result.Columns()))
	for {
		if err := result.Next(values); err != nil {
			err = result.end(err)
			if errors.Is(err, io.EOF) {
				return rows, nil
			}
			return nil, err
		}
		row := make([]string, len(values))
		for i, v := range values {
			row[i] = fmt.Sprint(v)
		}
		rows = append(rows, row)
	}
}
