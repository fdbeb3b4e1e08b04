package webhook_test

import (
	"context"
	"errors"
	"net/http"
	"net/http/httptest"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/webhook"
)

func TestTheFunctionRunsUntilItsLeaseEndsWhateverTheSenderDoes(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		type traceKey struct{}
		receiver, err := webhook.NewReceiver(plain, webhook.Config{Secrets: []string{"secret"}, Lease: time.Minute})
		require.NoError(t, err)
		var ran []time.Duration
		handler := receiver.Handler(func(ctx context.Context, _ *string) error {
			assert.Equal(t, "trace", ctx.Value(traceKey{}))
			start := time.Now()
			<-ctx.Done()
			ran = append(ran, time.Since(start))
			return ctx.Err()
		})
		for range 2 {
			ctx, cancel := context.WithTimeout(context.WithValue(t.Context(), traceKey{}, "trace"), time.Second)
			handler.ServeHTTP(httptest.NewRecorder(), httptest.NewRequestWithContext(ctx, http.MethodPost, "/", strings.NewReader("a")))
			cancel()
		}
		assert.Equal(t, []time.Duration{time.Minute, time.Minute}, ran)
	})
}

func TestAFailureFreesTheLeaseAfterTheRequestsDeadline(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		receiver, err := webhook.NewReceiver(plain, webhook.Config{Secrets: []string{"secret"}})
		require.NoError(t, err)
		handler := receiver.Handler(func(context.Context, *string) error {
			time.Sleep(time.Minute)
			return errors.New("the database was slow")
		})
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		for range 2 {
			w := httptest.NewRecorder()
			handler.ServeHTTP(w, httptest.NewRequestWithContext(ctx, http.MethodPost, "/", strings.NewReader("a")))
			assert.Equal(t, 500, w.Code)
		}
	})
}

func TestADeliveryThatOverranLeavesTheNextOnesLease(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		deliver := deliveries(t, webhook.Config{Lease: time.Minute}, func(context.Context, *string) error {
			time.Sleep(90 * time.Second)
			return errors.New("too late")
		})
		statuses := make(chan int)
		go func() { statuses <- deliver("a") }()
		time.Sleep(70 * time.Second)
		go func() { statuses <- deliver("a") }()
		assert.Equal(t, 500, <-statuses)
		assert.Equal(t, 503, deliver("a"))
		assert.Equal(t, 500, <-statuses)
	})
}

func TestAFullStoreNeverLetsAHandledEventRunAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		config, runs := webhook.Config{Store: auth.NewMemoryStore(10)}, map[string]int{}
		for range 3 { // each a new replica, after any lease has ended
			deliver := deliveries(t, config, func(_ context.Context, event *string) error {
				runs[*event]++
				return nil
			})
			for i := range 20 {
				if event := strconv.Itoa(i); i < 9 {
					assert.Equal(t, 200, deliver(event))
					assert.Equal(t, 1, runs[event])
				} else {
					assert.Equal(t, 503, deliver(event))
				}
			}
			time.Sleep(time.Hour)
		}
		assert.Len(t, runs, 9)
	})
}

func TestAStoreThatFillsDuringTheWorkStillRecordsIt(t *testing.T) {
	store, runs := auth.NewMemoryStore(10), 0
	for range 2 {
		assert.Equal(t, 200, deliveries(t, webhook.Config{Store: store}, func(ctx context.Context, _ *string) (err error) {
			for runs++; err == nil; {
				_, err = store.Add(ctx, auth.NewID(), time.Hour)
			}
			return nil
		})("a"))
	}
	assert.Equal(t, 1, runs)
}

// An outage is a user's own store, which embeds ours and can go down.
type outage struct {
	*auth.MemoryStore
	down atomic.Bool
}

func (s *outage) Add(ctx context.Context, key string, ttl time.Duration) (bool, error) {
	if s.down.Load() {
		return false, errors.New("down")
	}
	return s.MemoryStore.Add(ctx, key, ttl)
}

func TestARecordThatFailedIsMadeLater(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		store, runs := &outage{MemoryStore: auth.NewMemoryStore(0)}, 0
		handle := func(context.Context, *string) error {
			runs++
			store.down.Store(true)
			return nil
		}
		here, there := deliveries(t, webhook.Config{Store: store}, handle), deliveries(t, webhook.Config{Store: store}, handle)
		assert.Equal(t, 200, here("a"))
		assert.Equal(t, 200, here("a"))
		time.Sleep(1500 * time.Millisecond)
		store.down.Store(false)
		assert.Equal(t, 503, there("a"))
		time.Sleep(time.Hour)
		assert.Equal(t, 200, there("a"))
		assert.Equal(t, 1, runs)
	})
}
