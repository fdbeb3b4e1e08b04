// Package redistest starts a redis-server for a test that would disturb the one in COUNTERSIGN_TEST_REDIS.
package redistest

import (
	"net"
	"os"
	"os/exec"
	"testing"
	"time"

	"github.com/redis/go-redis/v9"
	"github.com/stretchr/testify/require"
)

// FreePort returns a port on loopback that nothing listens on.
func FreePort(t *testing.T) string {
	t.Helper()
	l, err := new(net.ListenConfig).Listen(t.Context(), "tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer l.Close()
	_, port, err := net.SplitHostPort(l.Addr().String())
	require.NoError(t, err)
	return port
}

// Start returns a client of a new server with these arguments, which ends with the test.
func Start(t *testing.T, args ...string) *redis.Client {
	t.Helper()
	if _, err := exec.LookPath("redis-server"); err != nil || os.Getenv("COUNTERSIGN_TEST_REDIS") == "" {
		t.Skip("needs COUNTERSIGN_TEST_REDIS, and redis-server on the path")
	}
	port := FreePort(t)
	args = append([]string{"--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", t.TempDir()}, args...)
	server := exec.CommandContext(t.Context(), "redis-server", args...)
	require.NoError(t, server.Start())
	client := redis.NewClient(&redis.Options{Addr: "127.0.0.1:" + port})
	t.Cleanup(func() {
		client.Close()
		_ = server.Wait() // it reports being killed
	})
	require.Eventually(t, func() bool { return client.Ping(t.Context()).Err() == nil }, time.Minute, 20*time.Millisecond)
	return client
}
