// Package embedded gives the kql driver a ClickHouse of its own, for those who have no server:
//
//	import _ "github.com/kql-go/kql/embedded"
//
//	db, err := sql.Open("kql", "embedded:")      // temporary
//	db, err := sql.Open("kql", "embedded:./data") // lasting
//
// The server is a child process on loopback with a random password. It starts with the first
// connection, and ends when the database is closed or the program dies. The child is a second copy of
// the program that turns into the server while this package is initialised, before main runs.
//
// It needs the libchdb shared library, version 26.7 or newer, on Linux or macOS: the file that
// CHDB_LIB_PATH names, or one in /usr/local/lib, /usr/lib or /opt/homebrew/lib, or the copy that
// [Install] or the DSN key kql_install=true fetches. Nothing is fetched otherwise.
package embedded

import (
	"context"
	"database/sql/driver"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/ClickHouse/clickhouse-go/v2"

	_ "github.com/kql-go/kql" // so that importing this package is enough
	"github.com/kql-go/kql/internal/dial"
	"github.com/kql-go/kql/internal/engine"
	"github.com/kql-go/kql/internal/scheme"
)

func init() {
	scheme.Embedded = func(dir, settings string, install bool) driver.Connector {
		return &connector{instance: acquire(dir), settings: settings, install: install}
	}
}

// Install fetches libchdb into the user's cache folder with the npm client, unless there is one
// already. It writes its progress to the given writer.
func Install(ctx context.Context, progress io.Writer) error {
	_, err := engine.Ensure(ctx, progress)
	return err
}

// instance is a server that is started on demand, and again if it has died.
type instance struct {
	// key is its entry in shared. dir is empty if it is temporary.
	key, dir string
	users    int // guarded by shared's lock

	mu     sync.Mutex
	server *engine.Server
	closed bool
}

// shared lets the pools of one program share a data folder.
var shared = struct {
	sync.Mutex
	byKey map[string]*instance
}{byKey: map[string]*instance{}}

func acquire(dir string) *instance {
	if dir == "" {
		return &instance{users: 1}
	}
	key := dir
	if strings.HasPrefix(dir, scheme.SharedTemporary) {
		dir = ""
	} else if absolute, err := filepath.Abs(dir); err == nil {
		key, dir = absolute, absolute
	}
	shared.Lock()
	defer shared.Unlock()
	if shared.byKey[key] == nil {
		shared.byKey[key] = &instance{key: key, dir: dir}
	}
	shared.byKey[key].users++
	return shared.byKey[key]
}

func (in *instance) release() {
	shared.Lock()
	defer shared.Unlock()
	in.users--
	if in.users > 0 {
		return
	}
	delete(shared.byKey, in.key)
	in.mu.Lock()
	defer in.mu.Unlock()
	in.closed = true
	if in.server != nil {
		in.server.Stop()
	}
}

func (in *instance) dsn(ctx context.Context, install bool) (string, error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	switch {
	case in.closed:
		return "", errors.New("kql: the embedded database is closed")
	case in.server != nil && in.server.Running():
		return in.server.DSN(engine.Owner, "default", false), nil
	case in.server != nil && in.dir == "":
		// A new server would answer from an empty database as if nothing had happened.
		return "",
			errors.New("kql: the embedded ClickHouse has died, and its temporary data is lost; open the database again")
	case in.server != nil:
		in.server.Stop()
	}
	library, err := engine.Locate()
	if install {
		library, err = engine.Ensure(ctx, os.Stderr)
	}
	if err != nil {
		return "", err
	}
	in.server, err = engine.Start(ctx, engine.Config{Library: library, Dir: in.dir})
	if err != nil {
		return "", err
	}
	return in.server.DSN(engine.Owner, "default", false), nil
}

type connector struct {
	instance *instance
	settings string
	install  bool
	closing  sync.Once
}

func (c *connector) Connect(ctx context.Context) (driver.Conn, error) {
	dsn, err := c.instance.dsn(ctx, c.install)
	if err != nil {
		return nil, err
	}
	options, err := clickhouse.ParseDSN(dsn + "?" + c.settings)
	if err != nil {
		return nil, err
	}
	return clickhouse.Connector(dial.Apply(options)).Connect(ctx)
}

func (c *connector) Driver() driver.Driver { return clickhouse.Connector(nil).Driver() }

func (c *connector) Close() error {
	c.closing.Do(c.instance.release)
	return nil
}
