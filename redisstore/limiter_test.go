package redisstore_test

import (
	"context"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/redistest"
	"github.com/countersign/countersign/redisstore"
)

// An hourly limiter allows two tokens at once and then one an hour, so the time that a test takes does not count.
type hourly struct {
	auth.AdaptiveLimiter
	t *testing.T
}

func hourlyIn(t *testing.T, client redis.Cmdable, key string) hourly {
	t.Helper()
	limiter, err := redisstore.NewLimiter(client, key, 24, 22*time.Hour)
	require.NoError(t, err)
	return hourly{limiter.(auth.AdaptiveLimiter), t}
}

// book expects a wait of so many hours, and returns the function that gives the booking up.
func (l hourly) book(cost int, hours float64) (giveUp func()) {
	l.t.Helper()
	ctx, cancel := context.WithCancel(l.t.Context())
	wait, err := l.Reserve(ctx, cost, math.MaxInt64)
	require.NoError(l.t, err)
	assert.InDelta(l.t, hours, wait.Hours(), 0.1)
	return func() {
		cancel()
		require.NoError(l.t, l.Refund(l.t.Context(), cost))
	}
}

func (l hourly) hold(d time.Duration, hoursLeft float64) {
	l.t.Helper()
	left, err := l.Hold(l.t.Context(), d)
	require.NoError(l.t, err)
	assert.InDelta(l.t, hoursLeft, left.Hours(), 0.1)
}

// inBoth runs a test with two callers of one limiter in memory, and with two replicas.
func inBoth(t *testing.T, test func(a, b hourly)) {
	t.Run("memory", func(t *testing.T) {
		limiter, err := auth.NewLimiter(24, 22*time.Hour)
		require.NoError(t, err)
		l := hourly{limiter.(auth.AdaptiveLimiter), t}
		test(l, l)
	})
	t.Run("redis", func(t *testing.T) {
		key := auth.NewID()
		test(hourlyIn(t, connect(t), key), hourlyIn(t, connect(t), key))
	})
}

func TestAHoldStopsEveryoneAndTheyLeaveOneByOne(t *testing.T) {
	inBoth(t, func(a, b hourly) {
		b.hold(0, 0)
		a.hold(5*time.Hour, 5)
		b.hold(0, 5)
		b.hold(time.Hour, 5)
		b.book(1, 5)
		a.book(1, 6)
		b.book(1, 7)
	})
}

func TestARefundDoesNotCutAHoldShort(t *testing.T) {
	inBoth(t, func(a, b hourly) {
		a.book(2, 0)
		early, late := a.book(1, 1), a.book(9, 10)
		b.hold(5*time.Hour, 5)
		late()
		early()
		b.book(1, 5)
		b.book(1, 6)
	})
}

func TestCancelledBookingsAreGivenBackInAnyOrder(t *testing.T) {
	for _, order := range [][]int{{0, 1, 2}, {2, 1, 0}, {0, 2, 1}, {1, 0, 2}} {
		inBoth(t, func(a, b hourly) {
			a.book(2, 0)
			giveUp := []func(){a.book(1, 1), b.book(1, 2), a.book(2, 4)}
			for _, i := range order {
				giveUp[i]()
			}
			b.book(5, 5)
		})
	}
}

func TestARefundFreesOnlyItsOwnTurn(t *testing.T) {
	inBoth(t, func(a, b hourly) {
		used := a.book(2, 0)
		a.book(1, 1)
		second, third := a.book(1, 2), b.book(1, 3)
		a.book(1, 4)
		third()
		second()
		second()
		used()
		b.book(3, 7) // too large for the gap
		b.book(1, 2)
		a.book(1, 3)
		b.book(1, 8)
	})
}

// repeater sends a command a second time, as go-redis does when a reply is lost, and calls between in between.
type repeater struct {
	*redis.Client
	between func()
}

func (r *repeater) EvalSha(ctx context.Context, sha string, keys []string, args ...any) *redis.Cmd {
	if r.between != nil && r.Client.EvalSha(ctx, sha, keys, args...).Err() == nil {
		r.between()
	}
	return r.Client.EvalSha(ctx, sha, keys, args...)
}

func TestARepeatedRefundCountsOnce(t *testing.T) {
	key, client := auth.NewID(), &repeater{Client: connect(t)}
	a, b := hourlyIn(t, client, key), hourlyIn(t, connect(t), key)
	a.book(3, 1)() // loads the scripts
	a.book(2, 0)
	giveUp := a.book(1, 1)
	client.between = func() { b.book(1, 1) }
	giveUp()
	b.book(1, 2)
}

// The script is that of format version 1, which a replica may still run during an upgrade.
func TestTheLimitIsSharedWithFormatVersion1(t *testing.T) {
	client, key := connect(t), auth.NewID()
	old := func(cost int64) float64 {
		hour := time.Hour.Microseconds()
		wait, err := client.Eval(t.Context(), `
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local full = math.max(now, tonumber(redis.call('GET', KEYS[1]) or 0)) + ARGV[1]
local wait = math.max(0, full - ARGV[2] - now)
if wait <= tonumber(ARGV[3]) then
	redis.call('SET', KEYS[1], string.format('%d', full), 'PX', math.ceil((full - now) / 1000) + 1)
end
return wait`, []string{key}, cost*hour, 2*hour, 100*hour).Int64()
		require.NoError(t, err)
		return float64(wait) / float64(hour)
	}
	l := hourlyIn(t, client, key)
	assert.InDelta(t, 1, old(3), 0.1)
	l.book(1, 2)
	l.book(5, 7)()
	assert.InDelta(t, 3, old(1), 0.1)
	l.hold(10*time.Hour, 10)
	assert.InDelta(t, 10, old(1), 0.1)
}

func TestALimitersKeysShareASlotOfAClusterAndExpire(t *testing.T) {
	ctx, node := t.Context(), redistest.Start(t, "--cluster-enabled", "yes", "--cluster-port", redistest.FreePort(t))
	require.NoError(t, node.ClusterAddSlotsRange(ctx, 0, 16383).Err())
	require.Eventually(t, func() bool { return strings.Contains(node.ClusterInfo(ctx).Val(), "cluster_state:ok") }, patience, tick)
	for _, key := range []string{"limit", "app:{tag}:limit", "a{b", "a}b", "a{}b{c}", "", "лимит"} {
		require.NoError(t, node.FlushAll(ctx).Err())
		l := hourlyIn(t, node, key)
		l.hold(time.Hour, 1)
		giveUp := l.book(1, 1)
		l.book(1, 2)
		giveUp()
		keys := node.Keys(ctx, "*").Val()
		assert.Len(t, keys, 4)
		for _, name := range keys {
			assert.True(t, strings.HasPrefix(name, key), name)
			assert.Positive(t, node.TTL(ctx, name).Val(), name)
		}
	}
}

// The client has no timeout, so a call that ignored its context would never return.
func TestAStalledRedisDoesNotOutlastTheDeadline(t *testing.T) {
	server := redistest.Start(t)
	client := redis.NewClient(&redis.Options{Addr: server.Options().Addr, ReadTimeout: -1})
	defer client.Close()
	limiter, store := hourlyIn(t, client, "limit"), redisstore.NewStore(client, "")
	waiting, giveUp := context.WithCancel(t.Context())
	_, err := limiter.Reserve(waiting, 3, math.MaxInt64)
	require.NoError(t, err)
	giveUp()
	require.NoError(t, server.ClientPause(t.Context(), time.Hour).Err())
	for name, call := range map[string]func(context.Context) error{
		"Reserve": func(ctx context.Context) error { return second(limiter.Reserve(ctx, 1, 0)) },
		"Hold":    func(ctx context.Context) error { return second(limiter.Hold(ctx, 0)) },
		"Refund":  func(ctx context.Context) error { return limiter.Refund(ctx, 3) },
		"Add":     func(ctx context.Context) error { return second(store.Add(ctx, "key", time.Hour)) },
		"Has":     func(ctx context.Context) error { return second(store.Has(ctx, "key")) },
		"Remove":  func(ctx context.Context) error { return store.Remove(ctx, "key") },
	} {
		ctx, cancel := context.WithTimeout(t.Context(), tick)
		assert.ErrorIs(t, call(ctx), context.DeadlineExceeded, name)
		cancel()
	}
}

func second[T any](_ T, err error) error { return err }
