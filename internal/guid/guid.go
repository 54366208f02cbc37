// Package guid makes the ids that Kusto's replies carry.
package guid

import (
	"crypto/rand"
	"fmt"
)

// New returns a random one, as text.
func New() string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // it never fails
	return fmt.Sprintf("%x-%x-%x-%x-%x", id[:4], id[4:6], id[6:8], id[8:10], id[10:])
}
