package main

import (
	"bytes"
	"io"
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/dev/clienttest"
	"github.com/countersign/countersign/internal/rest"
	"github.com/countersign/countersign/sandbox"
)

func shownOn(t *testing.T, terminal bool, body string) string {
	t.Helper()
	var out bytes.Buffer
	writer := &replyWriter{&out, terminal, &watcher{provider: provider.All()[0], secrets: []string{"ab/cd+ef=="}}}
	require.NoError(t, writer.reply(&auth.Reply{Status: http.StatusOK, Body: []byte(body)}, false, false))
	return out.String()
}

func TestATerminalGetsNothingThatItWouldActOn(t *testing.T) {
	for body, want := range map[string]string{
		`{"a":0.10,"b":"Чай"}`:                      "{\n  \"a\": 0.10,\n  \"b\": \"Чай\"\n}\n",
		"\x1b]0;title\a\r\n\tpaid\runpaid\x9b":      `\x1b]0;title\a` + "\n\t" + `paid\runpaid\x9b` + "\n",
		"\"1\u202e00\u0085\"":                       `"1\u202e00\u0085"` + "\n",
		`ab/cd+ef== ab\/cd+ef== ab/cd\u002Bef== ab`: "[redacted] [redacted] [redacted] ab\n",
	} {
		assert.Equal(t, want, shownOn(t, true, body))
		assert.Equal(t, body, shownOn(t, false, body), "a pipe gets the bytes")
	}
}

func TestADeepReplyIsNotIndented(t *testing.T) {
	deep := strings.Repeat("[", 9000) + strings.Repeat("]", 9000)
	assert.Equal(t, deep+"\n", shownOn(t, true, deep))
	assert.Equal(t, "[\n  \"\\\""+deep+"\"\n]\n", shownOn(t, true, `["\"`+deep+`"]`), "brackets in a string are no nesting")
}

func TestHeadersAndErrorsAreEscapedAndMasked(t *testing.T) {
	serve(t, "IEXEXCHANGER", func(w http.ResponseWriter, r *http.Request) {
		echo := "\u202e\u009b" + r.Header.Get("Authorization") + " " + r.Header.Get("X-Api-Signature")
		w.Header().Set("X-Request-Id", echo)
		w.WriteHeader(http.StatusBadRequest)
		io.WriteString(w, `{"state":1,"message":"\u001b[2J`+echo+`","error":{"code":"\u2066"}}`)
	})
	r := execute(t, "", "call", "iexexchanger", "PingPrivate", "-i", "-v")
	head, _, _ := strings.Cut(r.stdout, "\n\n")
	assert.Contains(t, head, `X-Request-Id: \u202e\u009bBearer [redacted] sha256=[redacted]`)
	assert.NotRegexp(t, "[\x1b\u009b\u202e\u2066]|[0-9a-f]{64}|"+servedKey, head+r.stderr)
}

func TestLongWaitsAreAnnounced(t *testing.T) {
	clienttest.StartInEnv(t)
	p, err := provider.Find("wundertrading")
	require.NoError(t, err)
	synctest.Test(t, func(t *testing.T) {
		var notes bytes.Buffer
		watch := newWatcher(p, &notes, false)
		statuses := []int{http.StatusServiceUnavailable, http.StatusOK, http.StatusOK}
		limiter, err := auth.NewLimiter(2, 30*time.Second)
		require.NoError(t, err)
		client, err := p.Profile.FromEnv(func(s *rest.Settings) {
			s.Limiter, s.Policy.MaxWait = limiter, time.Minute
			s.HTTPClient = &http.Client{Transport: clienttest.Transport(func(*http.Request) (*http.Response, error) {
				status := statuses[0]
				if statuses = statuses[1:]; status != http.StatusOK {
					time.Sleep(5 * time.Second)
				}
				return &http.Response{StatusCode: status, Header: http.Header{"Retry-After": {"20"}}, Body: http.NoBody}, nil
			})}
		}, watch.client)
		require.NoError(t, err)
		for range 2 {
			_, err = client.Call(t.Context(), "GET", "/open_api/exchanges", nil, []rest.CallOption{watch.call})
			require.NoError(t, err)
		}
		time.Sleep(time.Minute)
		watch.close()
		assert.Regexp(t, `^countersign: still waiting for a reply from 127.0.0.1:\d+
countersign: ListExchanges: HTTP 503; trying again in 20.\d+s
countersign: still waiting for the rate limit
$`, notes.String())
	})
}

func TestAFixedTokenIsMaskedWhileOAuthIsInUse(t *testing.T) {
	box := clienttest.StartInEnv(t)
	token := box.Env()["HONEYMONEY_API_KEY"]
	box.Script(sandbox.HoneyMoney, "GetBalance", sandbox.Reply{Status: http.StatusBadRequest, Body: `{"title":"revoked: ` + token + `"}`})
	assert.Contains(t, execute(t, "", "call", "honeymoney", "GetBalance").stderr, "revoked: [redacted]")
}
