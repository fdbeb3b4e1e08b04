package soak_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/sandbox"
)

// TestNginxResendsPutAndDelete shows a limit that no client can lift. nginx takes PUT and DELETE to be idempotent, and sends
// one again when its upstream fails. WunderTrading has no nonce by which to refuse the copy, so a market order is placed twice.
func TestNginxResendsPutAndDelete(t *testing.T) {
	const (
		twoServers = "upstream provider { server %[1]s max_fails=0; server %[1]s max_fails=0; }"
		keptAlive  = `upstream provider { server %s; keepalive 1; } proxy_http_version 1.1; proxy_set_header Connection "";`
		oneServer  = `upstream provider { server %s; } proxy_http_version 1.0; proxy_set_header Connection close;`
		cure       = "proxy_next_upstream off;"
	)
	for _, c := range []struct {
		name, config string
		fault        sandbox.Fault
		resent       bool
	}{
		{"two servers, a lost reply", twoServers, sandbox.LoseReply, true},
		{"two servers, a timeout", twoServers + "proxy_read_timeout 2s;", sandbox.Slow, true},
		{"one server, a reused connection", keptAlive, sandbox.LoseReply, true},
		{"one server, a new connection", oneServer, sandbox.LoseReply, false},
		{"two servers, cured", twoServers + cure, sandbox.LoseReply, false},
		{"a reused connection, cured", keptAlive + cure, sandbox.LoseReply, false},
	} {
		t.Run(c.name, func(t *testing.T) {
			box := sandbox.Start(t)
			g := startGateway(t, http1, fmt.Sprintf(c.config, strings.TrimPrefix(box.URL, "http://")), "location / { proxy_pass http://provider; }")
			setEnv(t, box, "https://"+g.address)
			load := newWorkload(t)
			client, err := wundertrading.FromEnv()
			require.NoError(t, err)
			for n, operation := range []string{"EnterStrategy", "CloseStrategy", "AddSVRPTask"} {
				// Opening the trade through nginx leaves it a connection to reuse.
				w := load.only(operation).write(n, 0)
				require.NoError(t, openTrade(t.Context(), client, w.tag))
				before := len(box.Ledger())
				box.Inject(w.provider, operation, c.fault)

				v := sendTyped(t.Context(), n, w)
				if c.resent && w.onTrade() {
					assert.Equal(t, succeeded, v.outcome, "the client sees only the second reply")
					assert.Len(t, box.Ledger()[before:], 2, w.method)
				} else {
					assert.Equal(t, unknown, v.outcome, w.method)
					assert.Len(t, box.Ledger()[before:], 1, w.method)
				}
			}
		})
	}
}

// TestNginxProxiesItsErrorPage shows the other limit. An error page with no location of its own is fetched from the upstream,
// with the write's headers. The provider refuses that request in its own format, and with "=" nginx
// passes the refusal on, status and all, as the write's reply. Nothing in it differs from a refusal of the write.
func TestNginxProxiesItsErrorPage(t *testing.T) {
	for config, want := range map[string]outcome{
		"error_page 502 = /sorry.html;":                            didNotHappen,
		"error_page 502 /sorry.html;":                              unknown,
		"error_page 502 = /sorry.html; location = /sorry.html { }": unknown,
	} {
		box := sandbox.Start(t)
		g := startGateway(t, http1, "", config+"location / { proxy_pass "+box.URL+"; }")
		setEnv(t, box, "https://"+g.address)
		w := newWorkload(t).only("CloseStrategy").write(1, 0)
		require.NoError(t, openTrade(t.Context(), box.WunderTrading(), w.tag))
		box.Inject(w.provider, w.operation, sandbox.LoseReply)

		v := sendTyped(t.Context(), 1, w)
		assert.Equal(t, want, v.outcome, "%s: %v", config, v.err)
		assert.Len(t, box.Ledger(), 2, "the trade and its closing")
	}
}
