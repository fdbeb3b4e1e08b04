package auth_test

import (
	"context"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
)

// These tests run on synctest's clock, so they take no time and measure none.

const memoryURL = "https://provider.example"

// inMemory returns a doer with the default policy whose nth attempt gets the nth step, and the times of the attempts.
func inMemory(t *testing.T, change func(*auth.Config), steps ...http.HandlerFunc) (*auth.Doer, *[]time.Duration) {
	t.Helper()
	var mu sync.Mutex
	var sent []time.Duration
	start := time.Now()
	return newDoer(t, memoryURL, func(c *auth.Config) {
		*c.Policy = auth.DefaultPolicy()
		c.HTTPClient = &http.Client{Transport: clienttest.Transport(func(r *http.Request) (*http.Response, error) {
			mu.Lock()
			defer mu.Unlock()
			signedAt, err := auth.RFC3339Millis.Parse(r.Header.Get("X-Timestamp"))
			assert.NoError(t, err)
			assert.Less(t, time.Since(signedAt), time.Millisecond, "the signature must not age during a wait")
			w := httptest.NewRecorder()
			if n := len(sent); n < len(steps) {
				steps[n](w, r)
			}
			sent = append(sent, time.Since(start))
			return w.Result(), nil
		})}
	}, change), &sent
}

func unchanged(*auth.Config) {}

func TestBackoffGrowsAndHasJitter(t *testing.T) {
	first := map[time.Duration]bool{}
	for range 10 {
		synctest.Test(t, func(t *testing.T) {
			doer, sent := inMemory(t, func(c *auth.Config) { c.Policy.Retries = 7 }, times(7, answer(503, ""))...)
			_, err := post(t, doer, memoryURL, read)
			require.NoError(t, err)
			for i, ms := range []int64{250, 500, 1000, 2000, 4000, 5000, 5000} {
				wait := (*sent)[i+1] - (*sent)[i]
				assert.True(t, wait.Milliseconds() >= ms/2 && wait.Milliseconds() <= ms, "wait %d was %s", i, wait)
			}
			first[(*sent)[1]] = true
		})
	}
	assert.Greater(t, len(first), 5)
}

func TestTheProvidersWaitIsHonoured(t *testing.T) {
	then := time.Date(2030, 1, 1, 0, 0, 7, 0, time.UTC)
	for _, header := range [][]string{
		{"Retry-After", "7"}, {"Retry-After", "6.99"}, {"Retry-After", then.Format(http.TimeFormat)}, {"RateLimit-Reset", "7"},
		{"X-RateLimit-Reset", strconv.FormatInt(then.Unix(), 10)}, {"X-RateLimit-Reset", strconv.FormatInt(then.UnixMilli(), 10)},
		{"Retry-After", "Mon, 01 Jan 2035 00:00:07 GMT", "Date", "Mon, 01 Jan 2035 00:00:00 GMT"},
	} {
		synctest.Test(t, func(t *testing.T) {
			time.Sleep(time.Until(then) - 7*time.Second)
			doer, sent := inMemory(t, unchanged, answer(429, "", header...))
			_, err := post(t, doer, memoryURL, once)
			require.NoError(t, err)
			assert.InDelta(t, 7.15, (*sent)[1].Seconds(), 0.15, header)
		})
	}
}

// Pitfalls: Retry-After overrides the longest wait or overflows, and a deadline during the wait loses the 429.
func TestAWaitThatIsTooLongReturnsAtOnce(t *testing.T) {
	for wait, want := range map[string]string{
		"3600":                 "retry after 1h0m0s; that is longer than the longest wait, 30s",
		"99999999999999999999": "retry after 8760h0m0s",
		"20":                   "would pass the deadline",
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			defer cancel()
			doer, _ := inMemory(t, unchanged, answer(429, "slow down", "Retry-After", wait))
			start := time.Now()
			_, err := doer.Send(newRequest(ctx, t, "POST", memoryURL, "{}"), once)
			assert.Zero(t, time.Since(start))
			require.ErrorIs(t, err, auth.ErrRateLimited)
			require.ErrorContains(t, err, want)
			assert.Equal(t, "slow down", string(clienttest.Failure(t, err).Body))
		})
	}
}

func TestCancellingAWaitKeepsTheLastReply(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(time.Second, cancel)
		doer, _ := inMemory(t, unchanged, answer(503, "busy", "Retry-After", "20"))
		_, err := doer.Send(newRequest(ctx, t, "POST", memoryURL, "{}"), keyed)
		require.ErrorIs(t, err, context.Canceled)
		require.ErrorIs(t, err, auth.ErrOutcomeUnknown)
		assert.Equal(t, 503, clienttest.Failure(t, err).Status)
	})
}

func TestTheBudgetStopsAStormAndSuccessRefillsIt(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		steps := append(times(7, answer(500, "")), answer(200, ""), answer(500, ""))
		doer, sent := inMemory(t, func(c *auth.Config) { c.Policy.Budget = 4 }, steps...)
		for _, attempts := range []int{4, 2, 1} {
			_, err := post(t, doer, memoryURL, read)
			assert.Equal(t, attempts, clienttest.Failure(t, err).Attempts)
		}
		for range 2 {
			_, err := post(t, doer, memoryURL, read)
			require.NoError(t, err)
		}
		assert.Len(t, *sent, 10)
	})
}

func TestTheLimiterKeepsToItsLimitInAnyWindow(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter, err := auth.NewLimiter(120, time.Minute)
		require.NoError(t, err)
		doer, sent := inMemory(t, func(c *auth.Config) { c.Limiter = limiter })
		var calls sync.WaitGroup
		for range 300 {
			calls.Go(func() {
				_, err := post(t, doer, memoryURL, once)
				assert.NoError(t, err)
			})
		}
		calls.Wait()
		for i := range len(*sent) - 120 {
			require.GreaterOrEqual(t, (*sent)[i+120]-(*sent)[i], time.Minute)
		}
		assert.Less(t, (*sent)[299], 3*time.Minute)

		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		_, err = doer.Send(newRequest(ctx, t, "POST", memoryURL, "{}"), &auth.Operation{Cost: 50})
		require.ErrorIs(t, err, auth.ErrRateLimited)
		assert.Len(t, *sent, 300)
		wait, err := limiter.Reserve(ctx, 1, time.Hour)
		require.NoError(t, err)
		assert.Less(t, wait, time.Second, "a refused call must book nothing")
	})
}

// plainLimiter hides all but Reserve, as a limiter of a user's own has no more.
type plainLimiter struct{ auth.Limiter }

func TestAPauseHoldsBackOtherCalls(t *testing.T) {
	pauses := map[string]func(seconds string) http.HandlerFunc{
		"429": func(s string) http.HandlerFunc { return answer(429, "", "Retry-After", s) },
		"spent": func(s string) http.HandlerFunc {
			return answer(200, "", "RateLimit-Remaining", "0", "RateLimit-Reset", s)
		},
	}
	for name, pause := range pauses {
		for _, shared := range []bool{true, false} {
			synctest.Test(t, func(t *testing.T) {
				limiter, err := auth.NewLimiter(1200, time.Minute)
				require.NoError(t, err)
				limit := func(c *auth.Config) {
					if c.Limiter, c.Policy.Retries = limiter, 0; !shared {
						c.Limiter = plainLimiter{limiter}
					}
				}
				told, sent := inMemory(t, limit, pause("10"), answer(200, ""), pause("300"))
				other := told
				if shared { // as another replica does
					other, sent = inMemory(t, limit)
					told, _ = inMemory(t, limit, pause("10"), pause("300"))
				}
				_, _ = post(t, told, memoryURL, once)
				_, err = post(t, other, memoryURL, once)
				require.NoError(t, err)
				assert.InDelta(t, 10, (*sent)[len(*sent)-1].Seconds(), 0.1, name)

				_, _ = post(t, told, memoryURL, once)
				before := len(*sent)
				_, err = post(t, other, memoryURL, once)
				require.ErrorIs(t, err, auth.ErrRateLimited)
				assert.InDelta(t, 300, clienttest.Failure(t, err).RetryAfter.Seconds(), 0.1)
				assert.Len(t, *sent, before)
			})
		}
	}
}

func TestAPauseHoldsBackCallsThatWereAlreadyWaiting(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter, err := auth.NewLimiter(12, time.Second)
		require.NoError(t, err)
		doer, sent := inMemory(t, func(c *auth.Config) { c.Limiter = limiter }, answer(200, ""), answer(429, "", "Retry-After", "10"))
		var calls sync.WaitGroup
		for range 6 {
			calls.Go(func() {
				_, err := post(t, doer, memoryURL, once)
				assert.NoError(t, err)
			})
		}
		calls.Wait()
		assert.Greater(t, (*sent)[2], 10*time.Second)
	})
}

func TestACancelledCallGivesItsTokensBack(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		limiter, err := auth.NewLimiter(120, time.Minute)
		require.NoError(t, err)
		doer, sent := inMemory(t, func(c *auth.Config) { c.Limiter = limiter })
		for range 50 {
			ctx, cancel := context.WithCancel(t.Context())
			time.AfterFunc(time.Millisecond, cancel)
			_, _ = doer.Send(newRequest(ctx, t, "GET", memoryURL, ""), &auth.Operation{Cost: 10})
		}
		_, err = post(t, doer, memoryURL, once)
		require.NoError(t, err)
		require.Len(t, *sent, 2)
		assert.Less(t, (*sent)[1], time.Second)
	})
}

func TestWhichTimeoutAnAttemptGets(t *testing.T) {
	const s = time.Second
	for _, test := range []struct{ policy, client, operation, want time.Duration }{
		{0, 0, 0, 30 * s}, {0, 120 * s, 0, 120 * s}, {0, 5 * s, 65 * s, 5 * s}, {0, 0, 65 * s, 65 * s},
		{30 * s, 120 * s, 65 * s, 30 * s}, {60 * s, 5 * s, 0, 5 * s},
	} {
		synctest.Test(t, func(t *testing.T) {
			doer, _ := inMemory(t, func(c *auth.Config) { c.Policy.AttemptTimeout, c.HTTPClient.Timeout = test.policy, test.client },
				func(_ http.ResponseWriter, r *http.Request) {
					deadline, _ := r.Context().Deadline()
					assert.Equal(t, test.want, time.Until(deadline), test)
				})
			_, err := post(t, doer, memoryURL, &auth.Operation{Timeout: test.operation})
			require.NoError(t, err)
		})
	}
}
