package redisstore_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"os"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/redisstore"
	"github.com/countersign/countersign/sandbox"
)

// For how long a test waits for Redis to reach a state, and how often it looks.
const patience, tick = time.Minute, 20 * time.Millisecond

// connect returns a new client of the test server, as another replica would have.
func connect(t *testing.T) *redis.Client {
	t.Helper()
	addr := os.Getenv("COUNTERSIGN_TEST_REDIS")
	if addr == "" {
		t.Skip("set COUNTERSIGN_TEST_REDIS to the loopback address of a redis-server")
	}
	client := redis.NewClient(&redis.Options{Addr: addr})
	t.Cleanup(func() { client.Close() })
	require.NoError(t, client.Ping(t.Context()).Err())
	return client
}

func TestOneOfManyReplicasAddsAKey(t *testing.T) {
	ctx, prefix := t.Context(), auth.NewID()+":"
	var winners atomic.Int32
	var replicas sync.WaitGroup
	for range 16 {
		store := redisstore.NewStore(connect(t), prefix)
		replicas.Go(func() {
			added, err := store.Add(ctx, "key", time.Minute)
			if assert.NoError(t, err) && added {
				winners.Add(1)
			}
		})
	}
	replicas.Wait()
	assert.EqualValues(t, 1, winners.Load())

	client := connect(t)
	assert.InDelta(t, 50, client.PTTL(ctx, prefix+"key").Val().Seconds(), 11)
	store := redisstore.NewStore(client, prefix)
	for _, want := range []bool{true, false} {
		has, err := store.Has(ctx, "key")
		require.NoError(t, err)
		assert.Equal(t, want, has)
		require.NoError(t, store.Remove(ctx, "key"))
	}
}

// serve passes one signed request to a verifier over each store, and returns the statuses.
func serve(t *testing.T, stores ...auth.Store) (statuses []int) {
	t.Helper()
	signer, err := auth.NewSigner(auth.IEXExchanger(), "key", "secret")
	require.NoError(t, err)
	req := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/orders", nil)
	require.NoError(t, signer.Edit(t.Context(), req))
	for _, store := range stores {
		verifier, err := auth.NewVerifier(auth.IEXExchanger(), "secret", auth.VerifierConfig{Store: store})
		require.NoError(t, err)
		w := httptest.NewRecorder()
		verifier.Middleware(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {})).ServeHTTP(w, req)
		statuses = append(statuses, w.Code)
	}
	return statuses
}

func TestAReplayToAnotherReplicaIsRefused(t *testing.T) {
	assert.Equal(t, []int{200, 401}, serve(t, redisstore.NewStore(connect(t), "test:"), redisstore.NewStore(connect(t), "test:")))
}

func TestReplicasShareALimit(t *testing.T) {
	key := auth.NewID()
	reserve := func(cost int, maxWait time.Duration) float64 {
		limiter, err := redisstore.NewLimiter(connect(t), key, 24, 22*time.Hour) // two at once, then one an hour
		require.NoError(t, err)
		wait, err := limiter.Reserve(t.Context(), cost, maxWait)
		require.NoError(t, err)
		return wait.Hours()
	}
	assert.Zero(t, reserve(1, 0))
	assert.Zero(t, reserve(1, 0))
	assert.InDelta(t, 5, reserve(5, time.Minute), 0.1, "too long a wait, so nothing is booked")
	assert.InDelta(t, 1, reserve(1, 24*time.Hour), 0.1)
	assert.InDelta(t, 4, reserve(3, 24*time.Hour), 0.1)
}

func TestEverythingFailsClosedWhileRedisIsDown(t *testing.T) {
	gone := httptest.NewServer(nil)
	gone.Close()
	redis.SetLogger(silent{})
	client := redis.NewClient(&redis.Options{Addr: gone.Listener.Addr().String(), MaxRetries: -1, DialerRetries: 1})
	defer client.Close()
	assert.Equal(t, []int{503}, serve(t, redisstore.NewStore(client, "test:")))

	limiter, err := redisstore.NewLimiter(client, "limit", 100, time.Second)
	require.NoError(t, err)
	box := sandbox.Start(t)
	_, err = box.CXPay(cxpay.WithLimiter(limiter)).CreateCheckoutSession(t.Context(), cxpay.CheckoutSessionRequest{Mode: "payment", Amount: 1, Currency: "USD"})
	require.ErrorContains(t, err, "asking the rate limiter: redis:")
	require.NotErrorIs(t, err, auth.ErrOutcomeUnknown)
	assert.Empty(t, box.Requests())
}

type silent struct{}

func (silent) Printf(context.Context, string, ...any) {}
