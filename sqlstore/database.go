package sqlstore

import (
	"context"
	"database/sql"
	"fmt"
	"math/rand/v2"
	"time"
)

// patience bounds a statement with all its waits, for a caller whose context has no deadline.
const patience = 30 * time.Second

// A database runs statements in an engine's syntax, and waits out contention. SQLite by default does not: it fails
// at once, and its busy_timeout belongs to a connection, which is the pool's to open.
type database struct {
	pool *sql.DB
	*syntax
	// writer queues this process's writes to a file, so that only one of them at a time polls for its lock.
	writer chan struct{}
}

func newDatabase(pool *sql.DB, syntax *syntax) *database {
	return &database{pool: pool, syntax: syntax, writer: make(chan struct{}, 1)}
}

// exec runs a statement as a transaction of its own, and returns how many rows it changed.
func (d *database) exec(ctx context.Context, statement string, args ...any) (changed int64, err error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	if d.file {
		select {
		case d.writer <- struct{}{}:
			defer func() { <-d.writer }()
		case <-ctx.Done():
			return 0, fmt.Errorf("waiting for earlier writes to the database: %w", ctx.Err())
		}
	}
	err = d.retry(ctx, func(ctx context.Context) error {
		result, err := d.pool.ExecContext(ctx, d.words.Replace(statement), args...)
		if err == nil {
			changed, err = result.RowsAffected()
		}
		return err
	})
	return changed, err
}

// query returns what scan makes of each row.
func query[T any](ctx context.Context, d *database, scan func(*sql.Rows) (T, error), statement string, args ...any) (all []T, err error) {
	err = d.retry(ctx, func(ctx context.Context) error {
		rows, err := d.pool.QueryContext(ctx, d.words.Replace(statement), args...)
		if err != nil {
			return err
		}
		defer rows.Close()
		for all = nil; rows.Next(); {
			one, err := scan(rows)
			if err != nil {
				return err
			}
			all = append(all, one)
		}
		return rows.Err()
	})
	if err != nil {
		return nil, err
	}
	return all, nil
}

// retry calls try again for as long as it meets contention. The pauses stay short, since
// a process that paused longer than the others would never find the lock free.
func (d *database) retry(ctx context.Context, try func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	for pause := time.Millisecond; ; pause = min(2*pause, 8*time.Millisecond) {
		err := try(ctx)
		if err == nil || !d.contended(err) {
			return err
		}
		select {
		case <-time.After(pause/2 + rand.N(pause)):
		case <-ctx.Done():
			return fmt.Errorf("%w: %w", err, ctx.Err())
		}
	}
}
