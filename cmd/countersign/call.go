package main

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/form"
	"github.com/countersign/countersign/internal/rest"
)

type callFlags struct {
	bodyFlags
	key     string
	headers []string
	verbose bool
	timeout string
}

func newCall() *cobra.Command {
	var flags callFlags
	cmd := &cobra.Command{
		Use:   "call PROVIDER METHOD TARGET",
		Short: "Make a signed call, retried where that is safe, and print the reply's body",
		Long: `Make a signed call and print the reply's body.

TARGET is a path and query. It is appended to the base URL, unless it already starts with the base URL's path.
A target that matches an operation takes that retry class; any other is sent once, unless the method is GET or HEAD.
Exit status 3 means that the write may have been carried out: do not send it again as a new write.`,
		Example: `  countersign call cxpay GET '/payment-intents?limit=5'
  countersign call cxpay POST /checkout-sessions --data @checkout.json --idempotency-key order-1042
  countersign call honeymoney POST /v2/merchant/appeals --field transactionId=1001 --field amount=1500 --file img=receipt.png`,
		Args: takes(3), ValidArgsFunction: completeRequest, RunE: flags.call,
	}
	flags.register(cmd)
	cmd.Flags().StringVar(&flags.key, "idempotency-key", "", "the `KEY` of a keyed write, in place of a random one")
	cmd.Flags().StringArrayVarP(&flags.headers, "header", "H", nil, "add the header `\"Name: value\"` (repeatable)")
	cmd.Flags().BoolVarP(&flags.verbose, "verbose", "v", false, "show each attempt on standard error, with secrets masked")
	cmd.Flags().StringVar(&flags.timeout, "timeout", "", "bound the whole call by `DURATION`, such as 90s (default 30s for each attempt)")
	return cmd
}

func (f *callFlags) call(cmd *cobra.Command, args []string) error {
	p, err := findProvider(cmd, args[0])
	if err != nil {
		return err
	}
	header, headerErr := parseHeaders(f.headers, p)
	timeout, timeoutErr := parseTimeout(f.timeout)
	body, bodyErr := f.json(cmd.InOrStdin())
	parts := form.New()
	defer parts.Close()
	if err := errors.Join(headerErr, timeoutErr, bodyErr, f.fill(parts)); err != nil {
		return err
	}
	client, err := p.Profile.FromEnv(func(s *rest.Settings) {
		if timeout > 0 {
			s.Policy.AttemptTimeout = timeout
		}
		if f.verbose {
			trace(s, p, cmd.ErrOrStderr())
		}
	})
	if err != nil {
		return err
	}

	ctx := cmd.Context()
	if timeout > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	reply, err := client.Call(ctx, args[1], args[2], body, []rest.CallOption{func(s *rest.CallSettings) {
		if cmd.Flags().Changed("idempotency-key") {
			s.IdempotencyKey = &f.key
		}
		s.Editors = append(s.Editors, func(_ context.Context, req *http.Request) error {
			if f.multipart() {
				parts.Attach(req)
			}
			maps.Copy(req.Header, header)
			return nil
		})
	}})
	if reply != nil {
		out := cmd.OutOrStdout()
		if _, lost := out.Write(styleFor(out).body(reply.Body)); lost != nil && err == nil {
			// Status 1 would say that nothing happened.
			return &exitError{exitUnknown, fmt.Errorf("the call succeeded, but its reply could not be printed: %w", lost)}
		}
	}
	return verdict(err)
}

// verdict gives a call's error its exit status.
func verdict(err error) error {
	failed, ok := errors.AsType[*auth.Error](err)
	switch {
	case !ok:
		return err
	case failed.OutcomeUnknown:
		return &exitError{exitUnknown, err}
	case failed.Status == 0 && (failed.Attempts == 0 && failed.Kind != nil || errors.Is(err, auth.ErrAuthentication)):
		return err // refused before sending
	}
	return &exitError{exitFailed, err}
}

// parseTimeout takes a bare number as seconds, as curl does.
func parseTimeout(flag string) (time.Duration, error) {
	if flag == "" {
		return 0, nil
	}
	text := flag
	if strings.Trim(text, "0123456789.") == "" {
		text += "s"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout <= 0 {
		return 0, fmt.Errorf("--timeout %q must be a positive duration, such as 90s or 2m", flag)
	}
	return timeout, nil
}
