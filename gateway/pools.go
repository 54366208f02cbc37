package gateway

import (
	"context"
	"crypto/rand"
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net/url"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/kql-go/kql"
	"github.com/kql-go/kql/internal/scheme"
)

// pools holds one for each user and database, since a connection has one of each for good.
type pools struct {
	dsn     string
	options kql.Options
	maxIdle int

	mu sync.Mutex
	// byKey is nil once all are closed.
	byKey map[poolKey]*pool
}

// poolKey has zero values for the user and the database of the DSN.
type poolKey struct {
	user     User
	database string
}

type pool struct {
	*sql.DB
	// knownDatabase is nil until database has asked the server.
	knownDatabase atomic.Pointer[string]
	// These are guarded by the lock of pools.
	borrowers int
	lastUse   time.Time
}

// database returns the name of the one that the pool's connections use.
func (p *pool) database(ctx context.Context) (name string, err error) {
	if known := p.knownDatabase.Load(); known != nil {
		return *known, nil
	}
	err = p.QueryRowContext(ctx, "print current_database()").Scan(&name)
	if err == nil {
		p.knownDatabase.Store(&name)
	}
	return name, err
}

func openPools(dsn string, options kql.Options, maxIdle int) (*pools, error) {
	if address, _, _ := strings.Cut(dsn, "?"); address == "embedded:" {
		// Otherwise each pool would start an empty engine of its own.
		dsn = address + scheme.SharedTemporary + rand.Text() + dsn[len(address):]
	}
	p := &pools{dsn: dsn, options: options, maxIdle: maxIdle, byKey: map[poolKey]*pool{}}
	// This one is never given back, so that an embedded engine lasts until close.
	_, err := p.borrow(poolKey{})
	return p, err
}

// dsnOf uses the keys of clickhouse-go that outrank the rest of a DSN.
func (p *pools) dsnOf(key poolKey) string {
	own := url.Values{}
	if key.user != (User{}) {
		own.Set("username", key.user.Name)
		own.Set("password", key.user.Password)
	}
	if key.database != "" {
		own.Set("database", key.database)
	}
	address, query, _ := strings.Cut(p.dsn, "?")
	// Of a key that is given twice, the first counts.
	return address + "?" + own.Encode() + "&" + query
}

func (p *pools) borrow(key poolKey) (*pool, error) {
	const maxIdleTime = time.Minute
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.byKey == nil {
		return nil, connectionError{errors.New("the gateway is closed")}
	}
	if key.user != (User{}) && strings.HasPrefix(p.dsn, "embedded:") {
		// It would not survive a few failed logins.
		return nil, errors.New("the embedded ClickHouse has no users to log in as")
	}
	if p.byKey[key] == nil {
		inner, err := kql.OpenConnector(p.dsnOf(key), p.options)
		if err != nil {
			return nil, connectionError{err}
		}
		p.closeUnused()
		db := sql.OpenDB(markingConnector{inner})
		db.SetMaxIdleConns(p.maxIdle)
		db.SetConnMaxIdleTime(maxIdleTime)
		p.byKey[key] = &pool{DB: db}
	}
	p.byKey[key].borrowers++
	return p.byKey[key], nil
}

func (p *pools) giveBack(borrowed *pool) {
	p.mu.Lock()
	defer p.mu.Unlock()
	borrowed.borrowers--
	borrowed.lastUse = time.Now()
}

// closeUnused keeps users who come and go from piling up caches.
func (p *pools) closeUnused() {
	const keptFor = 10 * time.Minute
	for key, old := range p.byKey {
		if old.borrowers == 0 && time.Since(old.lastUse) > keptFor {
			_ = old.Close()
			delete(p.byKey, key)
		}
	}
}

func (p *pools) close() (err error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, open := range p.byKey {
		err = errors.Join(err, open.Close())
	}
	p.byKey = nil
	return err
}

func (p *pools) ping(ctx context.Context) error {
	own, err := p.borrow(poolKey{})
	if err != nil {
		return err
	}
	defer p.giveBack(own)
	return own.PingContext(ctx)
}

// keyFor checks that a database exists before any connection names it, which could bring an embedded engine down.
// That also keeps made-up names from opening pools.
func (p *pools) keyFor(ctx context.Context, user User, database string) (poolKey, *failure) {
	const unchosen = "NetDefaultDB"
	key := poolKey{user: user}
	if database == "" || database == unchosen {
		return key, nil
	}
	home, err := p.borrow(key)
	if err != nil {
		return key, failureOf(err)
	}
	defer p.giveBack(home)
	homeName, err := home.database(ctx)
	isHome, exists := homeName == database, false
	if err == nil && !isHome {
		key.database = database
		err = home.QueryRowContext(ctx, ".show databases | summarize countif(DatabaseName == ?) > 0", database).
			Scan(&exists)
	}
	switch {
	case err != nil && strings.Contains(err.Error(), "on a kql_only connection"):
		return key, badRequest("The database %q cannot be chosen on a kql_only connection.", database)
	case err != nil:
		return key, failureOf(err)
	case !isHome && !exists:
		return key, badRequest("There is no database %q, or the user may not see it.", database)
	}
	return key, nil
}

// markingConnector tells the errors of connecting from those of a query.
type markingConnector struct{ driver.Connector }

func (c markingConnector) Connect(ctx context.Context) (driver.Conn, error) {
	conn, err := c.Connector.Connect(ctx)
	if err != nil {
		return nil, connectionError{err}
	}
	return conn, nil
}

func (c markingConnector) Close() error {
	if closer, ok := c.Connector.(io.Closer); ok {
		return closer.Close()
	}
	return nil
}
