package kql

import (
	"context"
	"database/sql/driver"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/kql-go/kql/internal/guid"
	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/kqlparse"
)

// scriptIn returns nil unless the text is a script that this connection may run.
func (c *conn) scriptIn(text string, args []driver.NamedValue) (*kqlparse.Script, error) {
	if c.connector.options.KQLOnly || !sqltext.IsCommand(text) {
		return nil, nil
	}
	script, err := kqlparse.SplitScript(text)
	switch {
	case script == nil:
		return nil, err
	case len(args) > 0:
		return nil, kqlparse.NewError(TypeError, text, kqlparse.Span{}, "a script takes no arguments")
	case !script.ContinueOnErrors:
		// What is sure to fail is found before anything changes.
		_, err = kqlparse.Parse(text)
	}
	return script, err
}

// runScript runs the commands in turn, each translated for the database as the earlier ones have left it.
func (c *conn) runScript(ctx context.Context, text string, script *kqlparse.Script) (driver.Rows, error) {
	report, completed := &scriptReport{}, 0
	for _, span := range script.Commands {
		command := text[span.Start:span.End]
		if strings.HasPrefix(command, ".show") {
			report.add(command, "Skipped", nil)
			continue
		}
		err := c.execKQL(ctx, kqlparse.Isolate(text, span), nil)
		switch {
		case err == nil:
			completed++
			report.add(command, "Completed", nil)
		case script.ContinueOnErrors && ctx.Err() == nil && !c.broken:
			report.add(command, "Failed", err)
		default:
			return nil, scriptStopped(1+strings.Count(text[:span.Start], "\n"), completed, err)
		}
	}
	return report, nil
}

func scriptStopped(line, completed int, cause error) error {
	stopped := &explained{message: fmt.Sprintf("kql: the script stopped at line %d", line), cause: cause}
	if completed > 0 {
		stopped.message += fmt.Sprintf(", after %d command(s) took effect", completed)
		stopped.class = ErrMaybeApplied
	}
	return stopped
}

// scriptReport has a row for each command, in Kusto's columns.
type scriptReport struct{ rows [][]driver.Value }

var (
	_ driver.RowsColumnTypeScanType         = (*scriptReport)(nil)
	_ driver.RowsColumnTypeDatabaseTypeName = (*scriptReport)(nil)
)

func (r *scriptReport) add(command, result string, failure error) {
	kind, reason := "", ""
	if query, err := kqlparse.Parse(command); err == nil {
		if op, ok := query.Statements[0].(*kqlparse.Operator); ok {
			kind = op.Name
		}
	}
	if failure != nil {
		reason = failure.Error()
	}
	r.rows = append(r.rows, []driver.Value{
		guid.New(), kind, strings.TrimSpace(kqlparse.Redact(command)), result, reason,
	})
}

func (*scriptReport) Columns() []string {
	return []string{"OperationId", "CommandType", "CommandText", "Result", "Reason"}
}

func (*scriptReport) ColumnTypeScanType(int) reflect.Type { return reflect.TypeFor[string]() }

func (*scriptReport) ColumnTypeDatabaseTypeName(i int) string {
	if i == 0 {
		return "GUID"
	}
	return "STRING"
}

func (r *scriptReport) Next(dest []driver.Value) error {
	if len(r.rows) == 0 {
		return io.EOF
	}
	copy(dest, r.rows[0])
	r.rows = r.rows[1:]
	return nil
}

func (*scriptReport) Close() error { return nil }
