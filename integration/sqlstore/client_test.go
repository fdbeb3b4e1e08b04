package sqlstore_test

import (
	"context"
	"database/sql"
	"database/sql/driver"
	"net/http"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/sandbox"
	"github.com/countersign/countersign/sqlstore"
)

var payout = honeymoney.PayoutRequest{Currency: "RUB", Amount: honeymoney.MustDecimal("900.10"), CardNumber: "4111111111111111"}

func pay(ctx context.Context, client *honeymoney.Client, key string) (*honeymoney.Payout, error) {
	return client.CreatePayout(ctx, payout, honeymoney.WithIdempotencyKey(key))
}

func TestAPayOutHappensOnceAcrossRestarts(t *testing.T) {
	everywhere(t, func(t *testing.T, join func() store) {
		ctx, box := t.Context(), sandbox.Start(t)
		restarted := func() *honeymoney.Client { return box.HoneyMoney(honeymoney.WithJournal(join())) }
		first, err := pay(ctx, restarted(), "pay-1")
		require.NoError(t, err)
		again, err := pay(ctx, restarted(), "pay-1")
		require.NoError(t, err)
		assert.Equal(t, first, again)
		assert.Len(t, box.Requests(), 1)

		box.Inject(sandbox.HoneyMoney, "CreatePayout", sandbox.LoseRequest)
		_, err = pay(ctx, restarted(), "pay-2")
		require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
		unknown, err := restarted().UnknownWrites(ctx)
		require.NoError(t, err)
		require.Len(t, unknown, 1)
		require.NoError(t, restarted().SettleWrite(ctx, unknown[0].Key, false))
		_, err = pay(ctx, restarted(), "pay-2")
		require.NoError(t, err)
		assert.Len(t, box.Ledger(), 2)
	})
}

func TestAnOverLongKeyOrReplyLeadsToNoSecondSend(t *testing.T) {
	inDatabases(t, func(t *testing.T, p place) {
		ctx, box := t.Context(), sandbox.Start(t)
		client := box.HoneyMoney(honeymoney.WithJournal(p.store(t)))
		_, err := pay(ctx, client, noise(1025))
		require.ErrorIs(t, err, auth.ErrValidation)
		require.NotErrorIs(t, err, auth.ErrOutcomeUnknown)
		assert.Empty(t, box.Requests())

		box.Script(sandbox.HoneyMoney, "CreatePayout", sandbox.Reply{Status: http.StatusOK, Body: `{"id":7}` + strings.Repeat(" ", 1<<20)})
		_, err = pay(ctx, client, "pay-1")
		require.NoError(t, err)
		_, err = pay(ctx, client, "pay-1")
		require.ErrorIs(t, err, auth.ErrAccepted)
		assert.Empty(t, box.Ledger(), "a second request would have been carried out")
	})
}

// A counter counts the statements that reach a driver. Its connections offer only Prepare and Begin,
// so database/sql has no other way to run one.
type counter struct {
	driver     driver.Driver
	dsn        string
	statements atomic.Int32
}

type countedConn struct {
	driver.Conn
	*counter
}

func (c *counter) Driver() driver.Driver { return c.driver }

func (c *counter) Connect(context.Context) (driver.Conn, error) {
	conn, err := c.driver.Open(c.dsn)
	return countedConn{conn, c}, err
}

func (c countedConn) Prepare(query string) (driver.Stmt, error) {
	if !strings.Contains(query, "expires_at <=") { // pruning, which goes by the clock and not by the writes
		c.statements.Add(1 + int32(strings.Count(query, ";")))
	}
	return c.Conn.Prepare(query)
}

func (c countedConn) Begin() (driver.Tx, error) {
	c.statements.Add(2)
	return c.Conn.(driver.ConnBeginTx).BeginTx(context.Background(), driver.TxOptions{})
}

func TestAJournalledWriteCostsTwoStatements(t *testing.T) {
	inDatabases(t, func(t *testing.T, p place) {
		count := &counter{driver: p.open(t).Driver(), dsn: p.dsn}
		db := sql.OpenDB(count)
		defer db.Close()
		journal, err := sqlstore.New(t.Context(), db, p.dialect)
		require.NoError(t, err)
		box := sandbox.Start(t)
		client := box.HoneyMoney(honeymoney.WithJournal(journal), honeymoney.WithJournalLease(time.Hour), honeymoney.WithRetries(0))
		for _, test := range []struct {
			what, key string
			fault     sandbox.Fault
			want      error
		}{
			{"a success", "a", "", nil},
			{"its repeat", "a", "", nil},
			{"a lost reply that is looked up", "b", sandbox.LoseReply, nil},
			{"a refusal", "c", sandbox.RateLimit, auth.ErrRateLimited},
			{"its repeat, which is sent", "c", "", nil},
			{"an unknown outcome", "d", sandbox.LoseRequest, auth.ErrOutcomeUnknown},
			{"its repeat, which is not sent", "d", "", auth.ErrOutcomeUnknown},
		} {
			if test.fault != "" {
				box.Inject(sandbox.HoneyMoney, "CreatePayout", test.fault)
			}
			count.statements.Store(0)
			_, err := pay(t.Context(), client, test.key)
			require.ErrorIs(t, err, test.want, test.what)
			assert.EqualValues(t, 2, count.statements.Load(), test.what)
		}

		count.statements.Store(0)
		_, err = client.CreatePayout(t.Context(), payout)
		require.NoError(t, err)
		assert.Zero(t, count.statements.Load(), "a write without a key")
	})
}
