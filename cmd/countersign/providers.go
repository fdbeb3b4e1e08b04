package main

import (
	"context"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/rest"
	"github.com/countersign/countersign/internal/schemes"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
)

// A caller is any of the five clients.
type caller interface {
	Call(ctx context.Context, method, target string, body []byte, opts ...rest.CallOption) (*auth.Reply, error)
}

type provider struct {
	auth.Scheme
	operations auth.Operations
	fromEnv    func(...rest.Option) (caller, error)
}

func newProvider[C caller](operations auth.Operations, fromEnv func(...rest.Option) (C, error)) *provider {
	return &provider{operations: operations, fromEnv: func(opts ...rest.Option) (caller, error) { return fromEnv(opts...) }}
}

func findProvider(name string) (*provider, error) {
	scheme, err := schemes.Find(name)
	if err != nil {
		return nil, err
	}
	p := map[string]*provider{
		"iexexchanger":  newProvider(iexexchanger.Operations(), iexexchanger.FromEnv),
		"honeymoney":    newProvider(honeymoney.Operations(), honeymoney.FromEnv),
		"cxpay":         newProvider(cxpay.Operations(), cxpay.FromEnv),
		"wundertrading": newProvider(wundertrading.Operations(), wundertrading.FromEnv),
		"yandexrouting": newProvider(yandexrouting.Operations(), yandexrouting.FromEnv),
	}[scheme.Name]
	p.Scheme = scheme
	return p, nil
}

func (p *provider) variable(suffix string) string { return strings.ToUpper(p.Name) + "_" + suffix }

func (p *provider) env(suffix string) string { return redact.Trim(os.Getenv(p.variable(suffix))) }

// secret returns the signing secret, checked.
func (p *provider) secret() (string, error) {
	secret := p.env("API_SECRET")
	if _, err := p.Key(secret); err != nil {
		return "", fmt.Errorf("%w: check %s", err, p.variable("API_SECRET"))
	}
	return secret, nil
}

func (p *provider) carriesCredential(header string) bool {
	return strings.EqualFold(header, "Authorization") || strings.EqualFold(header, p.KeyHeader)
}

// completeRequest completes PROVIDER METHOD TARGET, the last from the provider's operations.
func completeRequest(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var choices []string
	switch len(args) {
	case 0:
		return completeProvider(cmd, args, prefix)
	case 1:
		choices = []string{"GET", "POST", "PUT", "PATCH", "DELETE"}
	case 2:
		if p, err := findProvider(args[0]); err == nil {
			for _, op := range p.operations {
				if strings.EqualFold(op.Method, args[1]) {
					choices = append(choices, cobra.CompletionWithDesc(op.Path, op.Name))
				}
			}
		}
	}
	return choices, cobra.ShellCompDirectiveNoFileComp
}

func completeProvider(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
	if len(args) > 0 {
		return nil, cobra.ShellCompDirectiveDefault
	}
	return schemes.Names(), cobra.ShellCompDirectiveNoFileComp
}
