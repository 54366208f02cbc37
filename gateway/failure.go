package gateway

import (
	"context"
	"database/sql/driver"
	"errors"
	"fmt"
	"io"
	"net"
	"net/http"
	"strconv"
	"strings"
	"syscall"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/kql-go/kql"
)

// failure is an error as a Kusto client expects it.
type failure struct {
	// status applies if no row has been sent.
	status        int
	code, message string
	// cause is for the log. It is a kind of error, and never quotes one.
	cause string
}

func failed(status int, code, message string) *failure {
	return &failure{status: status, code: code, message: message}
}

// badRequest has the only status, among those that would suit, for which every SDK shows the message.
func badRequest(format string, args ...any) *failure {
	return failed(http.StatusBadRequest, "General_BadRequest", fmt.Sprintf(format, args...))
}

// quoting is for an error whose own words the client may see.
func quoting(err error) *failure { return badRequest("%s", strings.TrimPrefix(err.Error(), "kql: ")) }

func (f *failure) isPermanent() bool {
	return f.status < http.StatusInternalServerError && f.status != http.StatusTooManyRequests
}

// appendJSON writes the object that Kusto calls a OneApiError.
func (f *failure) appendJSON(out []byte) []byte {
	kind := "Kusto.Data.Exceptions.KustoServiceException"
	if f.isPermanent() {
		kind = "Kusto.Data.Exceptions.KustoBadRequestException"
	}
	message := appendString(nil, f.message)
	return fmt.Appendf(out, `{"error":{"code":%q,"message":%s,"@type":%q,"@message":%[2]s,"@permanent":%[4]t}}`,
		f.code, message, kind, f.isPermanent())
}

// failureOf words an error of the driver. Only the driver's own words and the server's are quoted, since others may
// show the DSN.
func failureOf(err error) *failure {
	const statusClientClosed = 499
	var f *failure
	refusal, isRefusal := errors.AsType[*kql.Error](err)
	exception, isException := errors.AsType[*clickhouse.Exception](err)
	switch {
	case isRefusal:
		f = quoting(err)
		f.cause = string(refusal.Kind)
		return f
	case isException:
		return serverFailure(err, exception.Code)
	case errors.Is(err, context.DeadlineExceeded):
		f = failed(http.StatusGatewayTimeout, "RequestExecutionTimeout",
			"The request ran out of time. The option servertimeout allows more, up to the gateway's limit.")
	case errors.Is(err, context.Canceled):
		f = failed(statusClientClosed, "RequestCancelled", "The request was cancelled.")
	case isAboutConnection(err):
		f = unreachable(err)
	case strings.HasPrefix(err.Error(), "kql: "):
		return quoting(err)
	default:
		f = failed(http.StatusInternalServerError, "InternalServiceError", "The gateway could not run the query.")
		f.cause = fmt.Sprintf("%T", err)
	}
	if errors.Is(err, kql.ErrMaybeApplied) {
		// A client must not send it again by itself.
		f.status, f.message = http.StatusBadRequest, f.message+" The command may or may not have taken effect."
	}
	return f
}

func serverFailure(err error, code int32) *failure {
	const (
		unknownUser, wrongPassword, needsPassword, loginFailed = 192, 193, 194, 516
		tooManyQueries, accessDenied                           = 202, 497
	)
	f := quoting(err)
	switch code {
	case unknownUser, wrongPassword, needsPassword, loginFailed:
		f = failed(http.StatusForbidden, "Forbidden", "ClickHouse did not accept the user's login.")
	case accessDenied:
		f.status, f.code = http.StatusForbidden, "Forbidden"
	case tooManyQueries:
		f.status, f.code = http.StatusTooManyRequests, "TooManyRequests"
	}
	f.cause = "ClickHouse error " + strconv.Itoa(int(code))
	return f
}

// connectionError marks whatever went wrong while connecting.
type connectionError struct{ error }

func (e connectionError) Unwrap() error { return e.error }

func isAboutConnection(err error) bool {
	_, whileConnecting := errors.AsType[connectionError](err)
	_, fromNetwork := errors.AsType[net.Error](err)
	_, fromProxy := errors.AsType[*clickhouse.HTTPError](err)
	return whileConnecting || fromNetwork || fromProxy || errors.Is(err, kql.ErrCutShort) ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
}

func unreachable(err error) *failure {
	f := failed(http.StatusServiceUnavailable, "ServiceUnavailable",
		"The gateway could not reach ClickHouse, or lost its connection.")
	if number, ok := errors.AsType[syscall.Errno](err); ok {
		f.cause = number.Error()
	} else if exception, ok := errors.AsType[*clickhouse.Exception](err); ok {
		f.cause = "ClickHouse error " + strconv.Itoa(int(exception.Code))
	}
	return f
}
