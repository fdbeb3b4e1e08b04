package main

import (
	"bufio"
	"fmt"
	"io"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/sandbox"
)

// The test binary is also the shop, so that a test has a real process to kill.
func TestMain(m *testing.M) {
	if os.Getenv("BE_THE_SHOP") != "" {
		main()
	}
	m.Run()
}

type trial struct {
	*testing.T
	box           *sandbox.Server
	file, address string
	process       *exec.Cmd
}

func newTrial(t *testing.T) *trial {
	t.Parallel()
	s := &trial{T: t, box: sandbox.Start(t, sandbox.WithSlowDelay(time.Hour)), file: filepath.Join(t.TempDir(), "shop.db"), address: "127.0.0.1:0"}
	s.start()
	t.Cleanup(s.kill)
	return s
}

func (s *trial) start() {
	s.process = exec.CommandContext(s.Context(), os.Args[0], "-db", s.file, "-listen", s.address)
	s.process.Env, s.process.Stderr = []string{"BE_THE_SHOP=1"}, s.Output()
	for name, value := range s.box.Env() {
		s.process.Env = append(s.process.Env, name+"="+value)
	}
	out, err := s.process.StdoutPipe()
	require.NoError(s, err)
	require.NoError(s, s.process.Start())
	_, err = fmt.Fscanf(bufio.NewReader(out), "serving on %s\n", &s.address)
	require.NoError(s, err)
}

func (s *trial) kill() {
	_ = s.process.Process.Kill() // at the test's end it may be gone already
	require.ErrorContains(s, s.process.Wait(), "killed")
}

// ask returns the status and the text of a reply, or the error.
func (s *trial) ask(method, target string) string {
	r, err := http.NewRequestWithContext(s.Context(), method, "http://"+s.address+target, nil)
	if err != nil {
		return err.Error()
	}
	r.Close = true
	resp, err := http.DefaultClient.Do(r)
	if err != nil {
		return err.Error()
	}
	defer resp.Body.Close()
	text, err := io.ReadAll(resp.Body)
	if err != nil {
		return err.Error()
	}
	return fmt.Sprint(resp.StatusCode, " ", strings.TrimSpace(string(text)))
}

func (s *trial) await(condition func() bool) {
	s.Helper()
	require.Eventually(s, condition, time.Minute, 20*time.Millisecond)
}

func (s *trial) applied() (operations []string) {
	for _, entry := range s.box.Ledger() {
		operations = append(operations, entry.Operation)
	}
	return operations
}

const order = "/orders/1042?amount=1500.10"

func (s *trial) buyerPays() {
	require.NoError(s, s.box.Complete(s.Context(), sandbox.HoneyMoney, s.box.Ledger()[0].ID))
}

func (s *trial) endsWithOnePayInAndOnePayOut() {
	s.await(func() bool { return s.ask("GET", order) == "200 passed on" })
	require.Equal(s, []string{"CreateCardPayIn", "CreatePayout"}, s.applied())
	assert.Contains(s, s.box.Ledger()[1].Body, `"amount":1500.10`)
	assert.Equal(s, "200 ", s.ask("GET", "/unknown"))
}

// Each kill comes after HoneyMoney has carried a write out, and before its reply.
func TestKillsMakeNoSecondPayInOrPayOut(t *testing.T) {
	s := newTrial(t)
	s.box.Inject(sandbox.HoneyMoney, "CreateCardPayIn", sandbox.Slow)
	s.box.Inject(sandbox.HoneyMoney, "CreatePayout", sandbox.Slow)
	hungUp := make(chan string)
	go func() { hungUp <- s.ask("PUT", order) }()
	s.await(func() bool { return len(s.applied()) == 1 })
	s.kill()
	<-hungUp

	s.start()
	assert.Contains(t, s.ask("PUT", order), "200 transaction "+s.box.Ledger()[0].ID+": pay 1500.10 RUB")
	assert.Contains(t, s.ask("PUT", "/orders/1042?amount=1"), "409 ")
	s.buyerPays()
	s.await(func() bool { return len(s.applied()) == 2 })
	require.Equal(t, "200 paid", s.ask("GET", order))
	s.kill()

	s.start()
	s.endsWithOnePayInAndOnePayOut()
}

func TestAPayOutThatNeverArrivedWaitsForTheOperator(t *testing.T) {
	s := newTrial(t)
	s.box.Inject(sandbox.HoneyMoney, "CreatePayout", sandbox.LoseRequest)
	require.Contains(t, s.ask("PUT", order), "200 transaction")
	s.buyerPays()
	s.await(func() bool { return strings.Contains(s.ask("GET", "/unknown"), "payout-1042: CreatePayout") })
	s.kill()

	s.start()
	assert.Contains(t, s.ask("GET", "/unknown"), "payout-1042: CreatePayout")
	assert.Equal(t, []string{"CreateCardPayIn"}, s.applied())
	assert.Equal(t, "200 settled", s.ask("POST", "/unknown/payout-1042?done=false"))
	s.endsWithOnePayInAndOnePayOut()
}
