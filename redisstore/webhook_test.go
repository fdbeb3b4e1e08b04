package redisstore_test

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/redistest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/redisstore"
	"github.com/countersign/countersign/sandbox"
)

// deliver gives an event to a new replica over client, and returns the status.
func deliver(t *testing.T, client redis.Cmdable, id string, handle func() error) int {
	t.Helper()
	box := sandbox.Start(t)
	receiver, err := cxpay.NewWebhookReceiver(cxpay.WebhookConfig{
		Secrets: []string{box.WebhookSecret(sandbox.CXPay)}, Store: redisstore.NewStore(client, "test:"), Lease: time.Hour,
	})
	require.NoError(t, err)
	r, err := box.Webhook(t.Context(), sandbox.CXPay, "/", fmt.Appendf(nil, `{"id":%q}`, id))
	require.NoError(t, err)
	w := httptest.NewRecorder()
	receiver.Handler(func(context.Context, *cxpay.Event) error { return handle() }).ServeHTTP(w, r)
	return w.Code
}

func succeed() error { return nil }

// fail shows, by a status of 500, that the function ran.
func fail() error { return errors.New("failed") }

// eventKey is the name that format version 1 gives to an event's keys.
func eventKey(id string) string {
	digest := sha256.Sum256([]byte(id))
	return fmt.Sprintf("test:event:cxpay:%x", digest[:16])
}

func TestKeysOfFormatVersion1KeepTheirMeaning(t *testing.T) {
	ctx, client := t.Context(), connect(t)
	handled, busy, fresh := auth.NewID(), auth.NewID(), auth.NewID()
	require.NoError(t, client.Set(ctx, eventKey(handled)+":done", auth.NewID(), time.Hour).Err())
	require.NoError(t, client.Set(ctx, eventKey(busy)+":busy", auth.NewID(), time.Hour).Err())
	assert.Equal(t, 200, deliver(t, client, handled, fail))
	assert.Equal(t, 503, deliver(t, client, busy, fail))
	assert.Equal(t, 200, deliver(t, client, fresh, succeed))
	assert.Equal(t, []string{eventKey(fresh) + ":done"}, client.Keys(ctx, eventKey(fresh)+"*").Val())
	assert.InDelta(t, 72, client.TTL(ctx, eventKey(fresh)+":done").Val().Hours(), 0.1)
}

func TestANonceOfFormatVersion1IsStillAReplay(t *testing.T) {
	client, prefix := connect(t), auth.NewID()+":"
	require.NoError(t, client.Set(t.Context(), prefix+"nonce:iexexchanger:3bc93fdee9e224c6:527015db5328b96289ece3711c1123bd", auth.NewID(), time.Hour).Err())
	signer, err := auth.NewSigner(auth.IEXExchanger(), "key", "secret", auth.WithNonce(func() string { return "a-nonce-of-version-1" }))
	require.NoError(t, err)
	r := httptest.NewRequestWithContext(t.Context(), http.MethodGet, "/orders", nil)
	require.NoError(t, signer.Edit(t.Context(), r))
	verifier, err := auth.NewVerifier(auth.IEXExchanger(), "secret", auth.VerifierConfig{Store: redisstore.NewStore(client, prefix)})
	require.NoError(t, err)
	require.ErrorIs(t, verifier.Verify(r), auth.ErrReplay)
}

func TestALeaseIsFreedByItsOwnerAlone(t *testing.T) {
	client, id := connect(t), auth.NewID()
	assert.Equal(t, 500, deliver(t, client, id, fail))
	assert.Equal(t, 500, deliver(t, client, id, func() error {
		// Redis's clock runs ahead of ours, and another delivery gets the lease.
		require.NoError(t, client.Set(t.Context(), eventKey(id)+":busy", "another", time.Hour).Err())
		return fail()
	}))
	assert.Equal(t, 503, deliver(t, client, id, fail))
}

// A lossy client loses the replies to so many of its next commands. It sends them only if delivers is set.
type lossy struct {
	*redis.Client
	losses   atomic.Int32
	delivers bool
}

func (l *lossy) EvalSha(ctx context.Context, sha string, keys []string, args ...any) *redis.Cmd {
	if l.losses.Add(-1) < 0 {
		return l.Client.EvalSha(ctx, sha, keys, args...)
	}
	if l.delivers {
		l.Client.EvalSha(ctx, sha, keys, args...)
	}
	return redis.NewCmdResult(nil, errors.New("the connection broke"))
}

func TestALeaseIsFreedEvenIfACommandIsLost(t *testing.T) {
	client, id := connect(t), auth.NewID()
	freed := func() bool { return client.Exists(t.Context(), eventKey(id)+":busy").Val() == 0 }
	flaky := &lossy{Client: client}
	assert.Equal(t, 500, deliver(t, flaky, id, func() error {
		flaky.losses.Store(1)
		return fail()
	}))
	require.Eventually(t, freed, patience, tick)

	unanswered := &lossy{Client: client, delivers: true}
	unanswered.losses.Store(1)
	assert.Equal(t, 503, deliver(t, unanswered, id, fail))
	require.Eventually(t, freed, patience, tick)
}

func TestARedisThatFillsDuringTheWorkStillRecordsIt(t *testing.T) {
	client := redistest.Start(t, "--maxmemory-policy", "noeviction")
	assert.Equal(t, 200, deliver(t, client, "first", func() error { return client.ConfigSet(t.Context(), "maxmemory", "1").Err() }))
	assert.Equal(t, 200, deliver(t, client, "first", fail))
	assert.Equal(t, 503, deliver(t, client, "second", fail))
}

func TestARepeatIsDroppedWhileAReplicaLags(t *testing.T) {
	master := redistest.Start(t)
	// A replica that cannot reach its master serves stale reads.
	replica := redistest.Start(t, "--replicaof", "127.0.0.1", strings.TrimPrefix(master.Options().Addr, "127.0.0.1:"), "--masterauth", "wrong")
	client := redis.NewClusterClient(&redis.ClusterOptions{ReadOnly: true, ClusterSlots: func(context.Context) ([]redis.ClusterSlot, error) {
		return []redis.ClusterSlot{{End: 16383, Nodes: []redis.ClusterNode{{Addr: master.Options().Addr}, {Addr: replica.Options().Addr}}}}, nil
	}})
	defer client.Close()
	assert.Equal(t, 200, deliver(t, client, "event", succeed))
	require.Zero(t, client.Exists(t.Context(), eventKey("event")+":done").Val(), "a plain read goes to the replica")
	assert.Equal(t, 200, deliver(t, client, "event", fail))
}
