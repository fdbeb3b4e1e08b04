package iexexchanger_test

import (
	"crypto/sha256"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/dev/clienttest"
	iex "github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/sandbox"
)

var intent = iex.UploadIntentRequest{Purpose: iex.UploadPurposeIdentityVerification}

func TestAnUploadIsRepeatedWholeAndCommittedOnce(t *testing.T) {
	box := sandbox.Start(t)
	spy := clienttest.Watch(box)
	content := strings.NewReader("skipped passport")
	_, err := content.Seek(int64(len("skipped ")), io.SeekStart)
	require.NoError(t, err)

	box.Inject(sandbox.IEXExchanger, "CommitUpload", sandbox.LoseReply)
	got, err := box.IEXExchanger(iex.WithHTTPClient(spy.Client)).UploadFile(t.Context(), intent, iex.File{Name: `паспорт "1".png`, Reader: content})
	require.NoError(t, err)
	assert.Equal(t, iex.UploadStatusCommitted, got.Status)
	assert.Len(t, box.Ledger(), 2, "one intent and one commit")
	assert.Equal(t, spy.Bodies()[1], spy.Bodies()[2])
	assert.Equal(t, fmt.Sprintf("%x", sha256.Sum256([]byte("passport"))), box.Requests()[2].Header.Get("X-Api-File-Sha256"))
	assert.Equal(t, len("passport"), content.Len(), "the reader is put back")
}

func TestAFileThatCannotBeReadUsesNoIntent(t *testing.T) {
	box := sandbox.Start(t)
	for want, file := range map[string]iex.File{
		"either Path or Reader": {}, "needs a Name": {Reader: strings.NewReader("")},
		"not a regular file": {Path: t.TempDir()}, "absent.png": {Path: filepath.Join(t.TempDir(), "absent.png")},
	} {
		_, err := box.IEXExchanger().UploadFile(t.Context(), intent, file)
		require.ErrorIs(t, err, auth.ErrValidation)
		require.ErrorContains(t, err, want)
	}
	assert.Empty(t, box.Requests())
}

// BenchmarkUpload sends 256 MiB twice, as a retry does. B/op counts all that client and server allocate, so it bounds the heap.
func BenchmarkUpload(b *testing.B) {
	const size = 256 << 20
	path := filepath.Join(b.TempDir(), "large.pdf")
	require.NoError(b, os.WriteFile(path, nil, 0o600))
	require.NoError(b, os.Truncate(path, size))
	attempts := 0
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		n, _ := io.Copy(io.Discard, r.Body)
		assert.Greater(b, n, int64(size))
		if attempts++; attempts%2 == 1 {
			w.WriteHeader(http.StatusBadGateway)
		}
		io.WriteString(w, `{"state":0,"result":{"upload_intent":{"uuid":"u","status":"committed"}}}`)
	}))
	defer server.Close()
	client, err := iex.New(iex.Credentials{APIKey: "key", APISecret: "secret"}, iex.WithBaseURL(server.URL))
	require.NoError(b, err)

	b.ReportAllocs()
	var before, after runtime.MemStats
	for b.Loop() {
		runtime.ReadMemStats(&before)
		_, err := client.CommitUpload(b.Context(), "intent", iex.File{Path: path})
		require.NoError(b, err)
		runtime.ReadMemStats(&after)
		require.Less(b, after.TotalAlloc-before.TotalAlloc, uint64(32<<20))
	}
}

func TestAnUnknownUploadIsFinishedWithTheKeyInItsError(t *testing.T) {
	for _, step := range []string{"CreateUploadIntent", "CommitUpload"} {
		for _, journal := range []auth.Journal{nil, auth.NewMemoryJournal(0)} {
			box := sandbox.Start(t)
			client, file := box.IEXExchanger(iex.WithRetries(0), iex.WithJournal(journal)), iex.File{Name: "a.png", Reader: strings.NewReader("abc")}
			box.Inject(sandbox.IEXExchanger, step, sandbox.LoseReply, sandbox.RateLimit)
			_, err := client.UploadFile(t.Context(), intent, file)
			require.ErrorIs(t, err, auth.ErrOutcomeUnknown)

			key := iex.WithIdempotencyKey(clienttest.Failure(t, err).IdempotencyKey)
			_, err = client.UploadFile(t.Context(), intent, file, key)
			require.ErrorIs(t, err, auth.ErrOutcomeUnknown, "a 429 settles nothing")
			_, err = client.UploadFile(t.Context(), intent, iex.File{Path: filepath.Join(t.TempDir(), "gone")}, key)
			require.ErrorIs(t, err, auth.ErrOutcomeUnknown, "nor does a file that has gone")
			for range 2 {
				_, err = client.UploadFile(t.Context(), intent, file, key)
				require.NoError(t, err)
			}
			assert.Len(t, box.Ledger(), 2, "one intent and one commit")
		}
	}
}
