package auth_test

import (
	"context"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
)

// Package redisstore tests holds and refunds case by case, on this limiter and on its own alike.
// The tests here need time to pass.

func adaptiveLimiter(t *testing.T, limit int, window time.Duration) auth.AdaptiveLimiter {
	t.Helper()
	limiter, err := auth.NewLimiter(limit, window)
	require.NoError(t, err)
	return limiter.(auth.AdaptiveLimiter)
}

func TestRefundsAndHoldsNeverLetTheLimitBeExceeded(t *testing.T) {
	for seed := range uint64(10) {
		synctest.Test(t, func(t *testing.T) {
			const limit = 120
			limiter, random := adaptiveLimiter(t, limit, time.Minute), rand.New(rand.NewPCG(seed, 0))
			var mu sync.Mutex
			var used []time.Time // once for each token
			var callers sync.WaitGroup
			for range 500 {
				time.Sleep(time.Duration(random.ExpFloat64() * float64(time.Second)))
				if random.IntN(200) == 0 {
					_, err := limiter.Hold(t.Context(), 5*time.Second)
					require.NoError(t, err)
				}
				cost, patience := 1+random.IntN(10), time.Duration(random.Int64N(int64(3*time.Minute)))
				callers.Go(func() {
					ctx, cancel := context.WithTimeout(t.Context(), patience)
					defer cancel()
					wait, err := limiter.Reserve(ctx, cost, math.MaxInt64)
					assert.NoError(t, err)
					select {
					case <-ctx.Done():
						assert.NoError(t, limiter.Refund(t.Context(), cost))
					case <-time.After(wait):
						mu.Lock()
						defer mu.Unlock()
						for range cost {
							used = append(used, time.Now())
						}
					}
				})
			}
			callers.Wait()
			for i := range len(used) - limit {
				require.GreaterOrEqual(t, used[i+limit].Sub(used[i]), time.Minute, "seed %d", seed)
			}
			assert.Greater(t, len(used), 850, "500 s allow 917 tokens, and refunded ones must be used")
		})
	}
}

func TestAHoldEnds(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter := adaptiveLimiter(t, 120, time.Minute)
		_, err := limiter.Hold(t.Context(), 7*time.Second)
		require.NoError(t, err)
		for _, want := range []time.Duration{2 * time.Second, 0, 0} {
			time.Sleep(5 * time.Second)
			left, err := limiter.Hold(t.Context(), 0)
			require.NoError(t, err)
			assert.Equal(t, want, left)
		}
		wait, err := limiter.Reserve(t.Context(), 10, 0)
		require.NoError(t, err)
		assert.Zero(t, wait, "the bucket has filled again")
	})
}
