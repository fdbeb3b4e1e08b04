package soak_test

import (
	"bytes"
	"context"
	"net"
	"sync"
	"testing"
	"time"
)

// roundTrip is the distance to the gateway. On bare loopback a client hears that a connection
// is closing before it sends much more on it, and the faults of GOAWAY and keep-alive hardly occur.
const roundTrip = 40 * time.Millisecond

// relay returns an address that leads to target, each way half a round trip late.
func relay(t *testing.T, target string) string {
	t.Helper()
	listener := listen(t)
	var running sync.WaitGroup
	running.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			running.Go(func() { join(t.Context(), client, target) })
		}
	})
	t.Cleanup(func() {
		listener.Close()
		running.Wait()
	})
	return listener.Addr().String()
}

func join(ctx context.Context, client net.Conn, target string) {
	defer client.Close()
	server, err := new(net.Dialer).DialContext(ctx, "tcp", target)
	if err != nil {
		return
	}
	defer server.Close()
	defer context.AfterFunc(ctx, func() { client.Close(); server.Close() })()
	var ways sync.WaitGroup
	ways.Go(func() { delay(server.(*net.TCPConn), client) })
	ways.Go(func() { delay(client.(*net.TCPConn), server) })
	ways.Wait()
}

// delay copies src to dst, and passes on its end as late as its bytes.
func delay(dst *net.TCPConn, src net.Conn) {
	type chunk struct {
		data []byte
		due  time.Time
	}
	queue := make(chan chunk, 256)
	go func() {
		defer close(queue)
		for buffer := make([]byte, 16<<10); ; {
			n, err := src.Read(buffer)
			if queue <- (chunk{bytes.Clone(buffer[:n]), time.Now().Add(roundTrip / 2)}); err != nil {
				return
			}
		}
	}()
	for c := range queue {
		time.Sleep(time.Until(c.due))
		dst.Write(c.data)
	}
	_ = dst.CloseWrite() // the other end may have gone
}
