package main

import (
	"strings"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/schemes"
)

// completeRequest completes PROVIDER METHOD TARGET, the last from the provider's operations.
func completeRequest(cmd *cobra.Command, args []string, prefix string) ([]string, cobra.ShellCompDirective) {
	var choices []string
	switch len(args) {
	case 0:
		return completeProvider(cmd, args, prefix)
	case 1:
		choices = []string{"GET", "POST", "PUT", "PATCH", "DELETE"}
	case 2:
		if p, err := provider.Find(args[0]); err == nil {
			for _, op := range p.Profile.Operations {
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
