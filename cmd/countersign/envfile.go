package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/countersign/countersign/internal/redact"
)

var (
	assignment = regexp.MustCompile(`^(?:(?i:export|set)\s+|\$env:)?([A-Za-z_][A-Za-z0-9_.]*)\s*=(.*)$`)
	quoted     = regexp.MustCompile(`^\s*(?:"([^"]*)"|'([^']*)')\s*(?:#.*)?$`)
	comment    = regexp.MustCompile(`\s#.*`)
)

// loadEnvFile puts a file's variables into the environment. They win, so that a file of
// sandbox credentials cannot be overruled by the live ones in a shell.
//
// Values are literal. The dotenv libraries expand "$", which would change
// a secret without a word, and they quote the file in their errors.
func loadEnvFile(name string, stdin io.Reader) error {
	text, err := readText(name, stdin)
	if err != nil {
		return fmt.Errorf("--env-file: %w", err)
	}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n") {
		if line = redact.Trim(line); line == "" || line[0] == '#' {
			continue
		}
		if err := assign(line); err != nil {
			return fmt.Errorf("--env-file: line %d of %s: %w", i+1, name, err)
		}
	}
	return nil
}

func assign(line string) error {
	m := assignment.FindStringSubmatch(line)
	if m == nil {
		return errors.New("it is not NAME=value")
	}
	text := redact.Trim(comment.ReplaceAllString(m[2], ""))
	if q := quoted.FindStringSubmatch(m[2]); q != nil {
		text = q[1] + q[2]
	} else if strings.IndexAny(text, `"'“‘`) == 0 {
		return errors.New("a quoted value must be in one pair of straight quotes, on one line")
	}
	return os.Setenv(m[1], text)
}
