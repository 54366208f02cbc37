// Package served carries one request of the gateway to the driver and the translator, and back what a Kusto reply
// needs besides the rows. It travels in the context, so that those packages export none of it.
package served

import (
	"context"
	"time"

	"github.com/kql-go/kql/kqlparse"
)

// Request restricts a text to KQL and .show, without SQL or sql().
type Request struct {
	// NoWrites, if set, is the refusal of a command that changes anything.
	NoWrites string
	// NoExternalData turns externaldata off.
	NoExternalData bool
	// Now, unless it is zero, is the value of now().
	Now time.Time
	// Truncation starts as the request's options have it, and the translator adds the query's set statements.
	Truncation Truncation

	// The translator fills in these two. A command has no Results.
	Results  []Result
	Warnings []kqlparse.Warning
}

// Truncation holds the options that limit the size of a result. The gateway applies them.
type Truncation struct {
	// MaxRecords and MaxSize hold each value that was given.
	MaxRecords, MaxSize []int64
	// IsOff is notruncation, and TakesRecords says that query_take_max_records is set.
	IsOff, TakesRecords bool
}

// Result says how a query presents one of its results.
type Result struct {
	// Name is what as, fork or facet calls it, if anything.
	Name string
	// Render is nil without a render operator. As a pointer it leaves a Result comparable.
	Render *Render
}

// Render is a render operator.
type Render struct {
	// Properties has their names in lower case, and the kind of chart as "visualization".
	Properties map[string]string
}

type key struct{}

// With returns a context that carries a request.
func With(ctx context.Context, r *Request) context.Context { return context.WithValue(ctx, key{}, r) }

// From returns nil unless the gateway made the context.
func From(ctx context.Context) *Request {
	r, _ := ctx.Value(key{}).(*Request)
	return r
}
