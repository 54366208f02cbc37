package gateway

import (
	"cmp"
	"log/slog"
	"net/http"
	"time"

	"github.com/kql-go/kql/internal/guid"
)

const (
	clientIDHeader   = "x-ms-client-request-id"
	activityIDHeader = "x-ms-activity-id"
)

// exchange is one request, its reply, and what the log says of them.
type exchange struct {
	request *http.Request
	writer  http.ResponseWriter
	start   time.Time
	// clientID is the client's name for the request, and activityID ours.
	clientID, activityID string

	// route and database are set once they are known to exist, so that the log holds no stray text.
	route, database string
	user            User
	status          int
	rows, bytes     int64
	failure         *failure
}

func newExchange(w http.ResponseWriter, r *http.Request) *exchange {
	const maxIDLength = 200
	x := &exchange{request: r, writer: w, start: time.Now(), activityID: guid.New()}
	given := r.Header.Get(clientIDHeader)
	x.clientID = cmp.Or(given[:min(len(given), maxIDLength)], x.activityID)
	w.Header().Set(clientIDHeader, x.clientID)
	w.Header().Set(activityIDHeader, x.activityID)
	w.Header().Set("Cache-Control", "no-store")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	return x
}

func (x *exchange) sendStatus(status int) {
	x.status = status
	x.writer.WriteHeader(status)
}

func (x *exchange) beginJSON(status int) {
	x.writer.Header().Set("Content-Type", "application/json; charset=utf-8")
	x.sendStatus(status)
}

func (x *exchange) send(part []byte) error {
	sent, err := x.writer.Write(part)
	x.bytes += int64(sent)
	return err
}

func (x *exchange) sendJSON(status int, body []byte) {
	x.beginJSON(status)
	_ = x.send(body) // there is nobody left to tell
}

func (x *exchange) refuse(f *failure) {
	x.failure = f
	x.sendJSON(f.status, f.appendJSON(nil))
}

// log leaves out the query and the words of its error, either of which may quote a secret.
func (x *exchange) log(to *slog.Logger) {
	level, attributes := slog.LevelInfo, []slog.Attr{
		slog.String("route", x.route), slog.Int("status", x.status), slog.String("user", x.user.Name),
		slog.String("database", x.database), slog.Int64("rows", x.rows), slog.Int64("bytes", x.bytes),
		slog.Int64("ms", time.Since(x.start).Milliseconds()), slog.String("remote", x.request.RemoteAddr),
		slog.String("request_id", x.clientID), slog.String("activity_id", x.activityID),
	}
	if f := x.failure; f != nil {
		level, attributes = slog.LevelWarn, append(attributes, slog.String("error", f.code))
		if f.cause != "" {
			attributes = append(attributes, slog.String("cause", f.cause))
		}
	}
	to.LogAttrs(x.request.Context(), level, "request", attributes...)
}
