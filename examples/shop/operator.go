package main

import (
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
)

// listUnknown shows the writes that only HoneyMoney can say more about.
func (s *shop) listUnknown(r *http.Request) (string, error) {
	writes, err := s.client.UnknownWrites(r.Context())
	var lines []string
	for _, w := range writes {
		lines = append(lines, fmt.Sprintf("%s: %s with the extId %s at %s", w.Key, w.Operation, w.Reference, w.Time.Format(time.RFC3339)))
	}
	return strings.Join(lines, "\n"), err
}

// settle takes HoneyMoney's answer. A write that was not done is sent when it is next tried.
func (s *shop) settle(r *http.Request) (string, error) {
	done, err := strconv.ParseBool(r.FormValue("done"))
	if err != nil {
		return "", fmt.Errorf("%w: done must be true or false", auth.ErrValidation)
	}
	return "settled", s.client.SettleWrite(r.Context(), r.PathValue("key"), done)
}
