package providers_test

import (
	"context"
	"crypto/tls"
	"fmt"
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	iex "github.com/countersign/countersign/providers/iexexchanger"
	ya "github.com/countersign/countersign/providers/yandexrouting"
)

// An answer is what a provider does with one poll.
type answer struct {
	status int
	body   string
	header http.Header
	err    error
}

// A waiter is a WaitFor method, with its provider's answers before and at the end.
type waiter struct {
	wait          func(context.Context, ...ya.Option) error
	pending, done answer
	status        string
}

var waiters = map[string]waiter{
	"plan": {
		func(ctx context.Context, opts ...ya.Option) error {
			client, err := ya.New(ya.Credentials{APIKey: "example-key"}, opts...)
			if err == nil {
				_, err = client.WaitForMVRPResult(ctx, "t1")
			}
			return err
		},
		answer{status: 201, body: `{"id":"t1","status":{"queued":1}}`},
		answer{status: 200, body: `{"id":"t1","result":{"solver_status":"SOLVED","routes":[]}}`}, "started",
	},
	"import": {
		func(ctx context.Context, opts ...ya.Option) error {
			client, err := ya.New(ya.Credentials{OAuthToken: "example-token"}, opts...)
			if err == nil {
				_, err = client.WaitForImport(ctx, 1, "j1")
			}
			return err
		},
		answer{status: 200, body: `{"id":"j1","status":"IN_PROGRESS"}`}, answer{status: 200, body: `{"id":"j1","status":"SUCCESS"}`}, "IN_PROGRESS",
	},
	"order": {
		func(ctx context.Context, opts ...ya.Option) error {
			client, err := iex.New(iex.Credentials{APIKey: "example-key"}, opts...)
			if err == nil {
				_, err = client.WaitForOrder(ctx, "T9")
			}
			return err
		},
		answer{status: 200, body: `{"state":0,"result":{"id":9,"status":"pay\u001bing"}}`},
		answer{status: 200, body: `{"state":0,"result":{"id":9,"status":"completed"}}`}, `pay\x1bing`,
	},
}

// run waits for at most limit, on a fake clock and without retries, and returns when each poll came.
func (w waiter) run(t *testing.T, limit time.Duration, provider func(since time.Duration) answer, opts ...ya.Option) (polls []time.Duration, err error) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		started := time.Now()
		transport := clienttest.Transport(func(*http.Request) (*http.Response, error) {
			polls = append(polls, time.Since(started))
			a := provider(time.Since(started))
			if a.err != nil {
				return nil, a.err
			}
			return &http.Response{StatusCode: a.status, Header: a.header, Body: io.NopCloser(strings.NewReader(a.body))}, nil
		})
		ctx, cancel := context.WithTimeout(t.Context(), limit)
		defer cancel()
		err = w.wait(ctx, append(opts, ya.WithBaseURL("https://provider.example"), ya.WithRetries(0), ya.WithHTTPClient(&http.Client{Transport: transport}))...)
	})
	return polls, err
}

// between is pending at first, then middle, and done from end on.
func (w waiter) between(middle answer, end time.Duration) func(time.Duration) answer {
	return func(since time.Duration) answer {
		switch {
		case since == 0:
			return w.pending
		case since < end:
			return middle
		}
		return w.done
	}
}

func TestAWaiterOutlastsAnOutage(t *testing.T) {
	for name, w := range waiters {
		for _, outage := range []answer{
			{status: 500}, {status: 503, body: `{"message":"Down."}`}, {status: 408}, {status: 429}, {err: syscall.ECONNREFUSED}, {err: io.ErrUnexpectedEOF},
			{status: 200, body: "<html>Back soon</html>"}, {status: 404, body: "<html>nginx</html>"},
		} {
			polls, err := w.run(t, time.Hour, w.between(outage, 10*time.Minute))
			require.NoError(t, err, "%s %v", name, outage)
			assert.InDelta(t, 45, (polls[len(polls)-1] - polls[len(polls)-2]).Seconds(), 9, "%s %v", name, outage)
		}
		polls, err := w.run(t, time.Hour, w.between(answer{status: 429, header: http.Header{"Retry-After": {"600"}}}, time.Minute), ya.WithPollInterval(time.Second))
		require.NoError(t, err)
		assert.Equal(t, []time.Duration{0, time.Second, 601 * time.Second}, polls, name)
	}
}

func TestAWaiterStopsAtWhatWaitingCannotMend(t *testing.T) {
	for name, w := range waiters {
		for _, refusal := range []answer{
			{status: 401}, {status: 402}, {status: 404}, {status: 302}, {status: 200, body: `{"strange":1}`},
			{status: 404, body: "<html>Another site</html>"}, {err: &tls.CertificateVerificationError{Err: io.EOF}},
		} {
			polls, err := w.run(t, time.Hour, func(time.Duration) answer { return refusal })
			require.ErrorAs(t, err, new(*auth.Error))
			assert.Len(t, polls, 1, "%s %v", name, refusal)
		}
	}
}

func TestAWaitThatRunsOutGivesTheLastStatus(t *testing.T) {
	for name, w := range waiters {
		for _, middle := range []answer{w.pending, {status: 429}, {err: syscall.ECONNREFUSED}} {
			_, err := w.run(t, 5*time.Minute, w.between(middle, time.Hour))
			require.ErrorIs(t, err, context.DeadlineExceeded, name)
			require.ErrorContains(t, clienttest.Failure(t, err), `the last status was "`+w.status+`"`)
			if middle.status == 429 {
				require.ErrorIs(t, err, auth.ErrRateLimited)
			} else if middle.err != nil {
				require.ErrorIs(t, err, middle.err)
			}
		}
		_, err := w.run(t, time.Minute, func(time.Duration) answer { return answer{status: 503} })
		require.ErrorContains(t, err, "HTTP 503 Service Unavailable: still waiting, and no status was read: context deadline exceeded")
	}
}

func TestAPlanIsPolledByItsEstimate(t *testing.T) {
	const queued = 1_700_000_000 // by the server's clock, which is years from ours
	for name, c := range map[string]struct {
		estimate, end, limit int
		polls                []int
	}{
		"on time":            {90, 90, 3600, []int{0, 90}},
		"late":               {30, 55, 3600, []int{0, 30, 40, 50, 60}},
		"long":               {700, 700, 3600, []int{0, 300, 600, 700}},
		"quick":              {2, 3, 3600, []int{0, 1, 2, 4}},
		"quick, but late":    {2, 30, 3600, []int{0, 1, 2, 4, 8, 16, 26, 36}},
		"after the deadline": {200, 50, 60, []int{0, 55}},
	} {
		w := waiters["plan"]
		polls, err := w.run(t, time.Duration(c.limit)*time.Second, func(since time.Duration) answer {
			if since.Seconds() >= float64(c.end) {
				return w.done
			}
			return answer{
				status: 201, body: fmt.Sprintf(`{"id":"t1","status":{"queued":%d,"estimate":%d}}`, queued, queued+c.estimate),
				header: http.Header{"Date": {time.Unix(queued, 0).Add(since).UTC().Format(http.TimeFormat)}},
			}
		})
		require.NoError(t, err, name)
		var seconds []int
		for _, at := range polls {
			seconds = append(seconds, int(at.Seconds()))
		}
		assert.Equal(t, c.polls, seconds, name)
	}
}

func TestAnOrderIsPolledLessAndLess(t *testing.T) {
	w := waiters["order"]
	polls, err := w.run(t, 2*time.Hour, w.between(w.pending, time.Hour))
	require.NoError(t, err)
	assert.Equal(t, time.Second, polls[1])
	assert.Less(t, len(polls), 80)
}
