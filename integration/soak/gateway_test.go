//go:debug x509usefallbackroots=1

package soak_test

import (
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"net"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// A protocol is what nginx offers its clients, over TLS.
type protocol struct{ name, listen string }

var (
	http1     = protocol{"HTTP/1.1", "ssl"}
	http2     = protocol{"HTTP/2.0", "ssl http2"}
	protocols = []protocol{http1, http2}
)

// A gateway is a real nginx on loopback, with its files in a directory of its own.
type gateway struct {
	address, dir string
	process      *os.Process
	exited       chan struct{}
}

// gatewayConfig moves nginx's files and adds a log. All that bears on a request is left at its default.
const gatewayConfig = `
daemon off;
pid nginx.pid;
error_log error.log notice;
worker_rlimit_nofile 4096;
%s
events { worker_connections 2048; }
http {
	client_body_temp_path body; proxy_temp_path proxy; fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
	log_format soak escape=json '{"Protocol":"$server_protocol","Upstream":"$upstream_status",'
		'"Page":"$page","OnConnection":$connection_requests}';
	access_log access.log soak buffer=64k;
	map "" $page { default ""; }
	%s
	server {
		listen %s %s;
		ssl_certificate server.pem; ssl_certificate_key server.pem;
		root .;
		%s
	}
}`

// startGateway adds directives to the http block and to the server block. It skips the test if there is no nginx.
func startGateway(t *testing.T, p protocol, inHTTP, inServer string) *gateway {
	t.Helper()
	nginx, err := exec.LookPath("nginx")
	if err != nil {
		if nginx, err = exec.LookPath("/usr/sbin/nginx"); err != nil {
			t.Skip("nginx is not installed")
		}
	}
	user := ""
	if os.Geteuid() == 0 {
		user = "user root;" // or its workers could not read the directory
	}
	certificate, err := trustedCertificate()
	require.NoError(t, err)
	for range 5 { // another process can take a free port before nginx does
		free := listen(t)
		require.NoError(t, free.Close())
		g := &gateway{address: free.Addr().String(), dir: t.TempDir(), exited: make(chan struct{})}
		for name, text := range map[string]string{
			"nginx.conf": fmt.Sprintf(gatewayConfig, user, inHTTP, g.address, p.listen, inServer),
			"server.pem": certificate, "sorry.html": "<html><body>Back soon</body></html>\n", "error.log": "",
		} {
			require.NoError(t, os.WriteFile(filepath.Join(g.dir, name), []byte(text), 0o600))
		}
		cmd := exec.Command(nginx, "-p", g.dir, "-e", "error.log", "-c", "nginx.conf") //nolint:noctx // killing it would leave its workers running
		require.NoError(t, cmd.Start())
		g.process = cmd.Process
		go func() {
			_ = cmd.Wait() // the log says why it ended
			close(g.exited)
		}()
		t.Cleanup(g.stop)
		if g.started(t) {
			return g
		}
		require.Contains(t, g.read(t, "error.log"), "Address already in use")
	}
	require.FailNow(t, "nginx found no free port")
	return nil
}

func (g *gateway) started(t *testing.T) bool {
	t.Helper()
	for !strings.Contains(g.read(t, "error.log"), "start worker process ") {
		select {
		case <-g.exited:
			return false
		case <-time.After(10 * time.Millisecond):
		}
	}
	return true
}

// reload starts new workers. The old ones close their idle connections, and send GOAWAY on the others.
func (g *gateway) reload(t *testing.T) {
	t.Helper()
	assert.NoError(t, g.process.Signal(syscall.SIGHUP))
}

func (g *gateway) stop() {
	_ = g.process.Signal(syscall.SIGTERM) // it may have ended already
	<-g.exited
}

func (g *gateway) read(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(g.dir, name))
	require.NoError(t, err)
	return string(data)
}

// traffic is nginx's own account of a run, by which a test knows that its faults happened.
type traffic struct {
	protocols, pages  map[string]int // requests by protocol, and error pages served by name
	timeouts, reloads int
	longestConnection int // in requests
}

// finish stops nginx and reads its logs.
func (g *gateway) finish(t *testing.T) traffic {
	t.Helper()
	g.stop()
	seen := traffic{protocols: map[string]int{}, pages: map[string]int{}, reloads: strings.Count(g.read(t, "error.log"), "start worker processes") - 1}
	for line := range strings.Lines(g.read(t, "access.log")) {
		var request struct {
			Protocol, Upstream, Page string
			OnConnection             int
		}
		require.NoError(t, json.Unmarshal([]byte(line), &request))
		seen.protocols[request.Protocol]++
		seen.longestConnection = max(seen.longestConnection, request.OnConnection)
		if request.Upstream == "502" || request.Upstream == "504" {
			seen.pages[request.Page]++
		}
		if request.Upstream == "504" {
			seen.timeouts++
		}
	}
	return seen
}

// trustedCertificate returns a certificate for loopback with its key, as PEM, and makes it this
// process's only root. So the clients reach nginx with the transport that users get by default.
var trustedCertificate = sync.OnceValues(func() (string, error) {
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	roots := x509.NewCertPool()
	roots.AddCert(donor.Certificate())
	x509.SetFallbackRoots(roots)
	key, err := x509.MarshalPKCS8PrivateKey(donor.TLS.Certificates[0].PrivateKey)
	return string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw})) +
		string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})), err
})

func listen(t *testing.T) net.Listener {
	t.Helper()
	listener, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	return listener
}
