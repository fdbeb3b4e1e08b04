//go:build unix

package main

import (
	"bytes"
	"os"
	"os/exec"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestTheFirstSignalEndsTheProgram(t *testing.T) {
	for name, test := range map[string]struct {
		signal  syscall.Signal
		blocked bool // on its output, after the input has ended
		status  int
	}{
		"Ctrl-C while reading":  {syscall.SIGINT, false, exitFailed},
		"SIGTERM while reading": {syscall.SIGTERM, false, exitFailed},
		"Ctrl-C on a full pipe": {syscall.SIGINT, true, 130},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			program := exec.CommandContext(t.Context(), os.Args[0], "sign", "honeymoney", "POST", "/a", "--json", "--data", "@-")
			program.Env = []string{beTheProgram + "=1", "HONEYMONEY_API_SECRET=secret"}
			stdin, err := program.StdinPipe()
			require.NoError(t, err)
			stdout, err := program.StdoutPipe()
			require.NoError(t, err)
			require.NoError(t, program.Start())
			// This is more than a pipe holds, so the write returns only once the program is reading.
			_, err = stdin.Write(bytes.Repeat([]byte("1"), 2<<20))
			require.NoError(t, err)
			if test.blocked {
				require.NoError(t, stdin.Close())
				_, err = stdout.Read(make([]byte, 1))
				require.NoError(t, err)
			}
			require.NoError(t, program.Process.Signal(test.signal))
			require.Error(t, program.Wait())
			assert.Equal(t, test.status, program.ProcessState.ExitCode())
		})
	}
}
