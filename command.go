package kql

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/ClickHouse/clickhouse-go/v2"

	"github.com/kql-go/kql/internal/sqltext"
	"github.com/kql-go/kql/kqlparse"
	"github.com/kql-go/kql/translate"
)

// commitGrace is how long a step that changes tables may go on after the caller's context has ended.
// Such steps are short, and waiting for one tells whether the command took effect.
const commitGrace = 5 * time.Second

// Codes of ClickHouse's errors.
var (
	// Another client made the table, or changed its columns, after the command was translated.
	lostRaceCodes = []int32{15, 57, 122}
	// The server turned the statement down before it wrote a row: for a constraint, an unknown table or
	// column, a table or column that exists, or the user's rights and settings.
	turnedDownCodes = []int32{469, 60, 16, 57, 15, 497, readOnlyCode, 452, 516}
)

const readOnlyCode = 164

// runCommand translates a command against the tables as they are now, and makes its changes.
func (r *rows) runCommand() error {
	const attempts = 4
	for attempt := 1; ; attempt++ {
		err := r.translate(time.Now(), true)
		switch {
		case err != nil && r.ctx.Err() != nil:
			return unchanged(r.ctx.Err())
		case err != nil:
			return err
		}
		r.next = 0
		err = r.applyChanges()
		if attempt == attempts || errors.Is(err, ErrMaybeApplied) ||
			!slices.Contains(lostRaceCodes, exceptionCode(err)) {
			return err
		}
	}
}

func unchanged(cause error) error {
	return &explained{message: "kql: the command was stopped, and changed nothing", cause: cause}
}

// tookEffect is the error of a command whose change is made. It is an ErrMaybeApplied, since every
// other error means that nothing changed.
func tookEffect(cause error) error {
	return &explained{"kql: the command took effect, but its result was not read", ErrMaybeApplied, cause}
}

// applyChanges runs the statements that give no rows, which come first.
func (r *rows) applyChanges() error {
	// In this mode a definition waits for every server, and fails if one of them does.
	ctx := withSettings(forSideQuery(r.ctx), clickhouse.Settings{"distributed_ddl_output_mode": "none"})
	if !r.conn.connector.native {
		// With progress headers, a late failure comes in the body of a successful reply, which clickhouse-go discards.
		ctx = withSettings(ctx, clickhouse.Settings{"send_progress_in_http_headers": 0})
	}
	statements, committed := r.translation.Statements, false
	for ; r.next < len(statements) && statements[r.next].Columns == nil; r.next++ {
		s := statements[r.next]
		if committed && !s.Commits {
			r.conn.tidy(ctx, r.sql(s))
			continue
		}
		if err := r.applyChange(ctx, s, committed); err != nil {
			for _, begun := range slices.Backward(statements[:r.next+1]) {
				if begun.Undo != "" {
					r.conn.tidy(ctx, begun.Undo)
				}
			}
			return err
		}
		committed = committed || s.Commits
	}
	r.applied = committed
	return nil
}

// applyChange runs one step, which follows a change that is made if committed is set.
// Its error says whether the command may have taken effect.
func (r *rows) applyChange(ctx context.Context, s translate.Statement, committed bool) error {
	if err := ctx.Err(); err != nil && !committed {
		return unchanged(err)
	}
	if s.Commits || s.Undo != "" {
		var release context.CancelFunc
		ctx, release = outlasting(ctx, commitGrace)
		defer release()
	}
	if s.Commits {
		defer r.conn.forgetSchemas()
	}
	_, err := r.conn.exec(withLists(ctx, s.Lists), r.sql(s), nil)
	if err == nil {
		return nil
	}
	if offset, message, found := sqltext.RefusalIn(err.Error()); found {
		return kqlparse.NewError(TypeError, r.text, kqlparse.Span{Start: offset}, message)
	}
	unanswered := ctx.Err() != nil || isLostConnection(err)
	if ctx.Err() != nil {
		err = r.ctx.Err()
	}
	err = r.redacted(err)
	switch {
	case committed, s.Commits && unanswered:
		return maybeApplied(err)
	case s.Piecemeal && !slices.Contains(turnedDownCodes, exceptionCode(err)):
		return &explained{"kql: the command failed, and may have taken effect in part", ErrMaybeApplied, err}
	case unanswered:
		return unchanged(err)
	case exceptionCode(err) == readOnlyCode:
		// The server may name a setting of the driver's, which is not what stands in the way.
		return &explained{message: "kql: the command changed nothing, since this user may only read", cause: err}
	}
	return err
}
