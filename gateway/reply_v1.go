package gateway

import (
	"fmt"
	"strconv"
	"strings"
	"time"

	"github.com/kql-go/kql/internal/guid"
)

// version1 is a list of tables: the results, their charts, the query's status, and a table of contents.
type version1 struct {
	run *run
	rowList
}

var dotNetTypes = map[string]string{
	"bool": "Boolean", "int": "Int32", "long": "Int64", "real": "Double", "decimal": "SqlDecimal", "string": "String",
	"datetime": "DateTime", "timespan": "TimeSpan", "guid": "Guid", "dynamic": "Object",
}

func (*version1) begin(out []byte) []byte { return append(out, `{"Tables":[`...) }

func (v *version1) beginTable(out []byte, index int, columns []column) []byte {
	if index > 0 {
		out = append(out, ',')
	}
	described := make([]string, len(columns))
	for i, c := range columns {
		described[i] = fmt.Sprintf(`{"ColumnName":%s,"DataType":%q,"ColumnType":%q}`,
			quoted(c.name), dotNetTypes[c.kind], c.kind)
	}
	v.hasRows = false
	return fmt.Appendf(out, `{"TableName":"Table_%d","Columns":[%s],"Rows":[`, index, strings.Join(described, ","))
}

func (v *version1) endTable(out []byte, f *failure) []byte {
	if f != nil {
		out = fmt.Appendf(v.beforeRow(out), `{"Exceptions":[%s]`, quoted(f.message))
		out = append(appendErrors(out, f), '}')
	}
	return append(out, "]}"...)
}

func (v *version1) end(out []byte, tables int, f *failure) []byte {
	notices := v.run.notices(f)
	// Kusto answers a command with its one table, and tools count on that.
	if v.run.route != routeCommand || tables > 1 || f != nil || len(notices) > 1 {
		out = v.describe(out, tables, notices)
	}
	out = append(out, ']')
	if f != nil {
		out = appendErrors(fmt.Appendf(out, `,"Exceptions":[%s]`, quoted(f.message)), f)
	}
	return append(out, "}\n"...)
}

func (v *version1) describe(out []byte, tables int, notices []notice) []byte {
	var charts, status, contents []string
	list := func(kind, name string) {
		contents = append(contents,
			spelledRow(strconv.Itoa(len(contents)), quoted(kind), quoted(name), quoted(guid.New()), `""`))
	}
	for i := range tables {
		charts = append(charts, spelledRow(quoted(visualization(v.run.presented(i).Render))))
		list("QueryResult", v.run.presented(i).Name)
	}
	list("QueryProperties", "@ExtendedProperties")
	list("QueryStatus", "QueryStatus")
	now, activity := string(appendTime(nil, time.Now().Truncate(time.Microsecond))), quoted(v.run.activityID)
	for _, n := range notices {
		status = append(status, spelledRow(now, strconv.Itoa(n.level), quoted(n.levelName), strconv.Itoa(n.statusCode),
			quoted(n.text), "1", activity, activity, activity, quoted(v.run.clientID)))
	}
	out = v.smallTable(out, tables, "Value:string", charts)
	out = v.smallTable(out, tables+1, "Timestamp:datetime Severity:int SeverityName:string StatusCode:int "+
		"StatusDescription:string Count:int RequestId:guid ActivityId:guid SubActivityId:guid ClientActivityId:string",
		status)
	// Node's SDK finds an error only in a table that has this kind, which Kusto itself leaves out.
	out = append(out[:len(out)-1], `,"TableKind":"QueryCompletionInformation"}`...)
	return v.smallTable(out, tables+2, "Ordinal:long Kind:string Name:string Id:string PrettyName:string", contents)
}

func (v *version1) smallTable(out []byte, index int, schema string, rows []string) []byte {
	return v.endTable(append(v.beginTable(out, index, columnsLike(schema)), strings.Join(rows, ",")...), nil)
}
