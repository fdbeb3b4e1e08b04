package main

import (
	"fmt"
	"text/tabwriter"

	"github.com/spf13/cobra"

	"github.com/countersign/countersign/cmd/countersign/internal/provider"
)

type listedOperation struct {
	Name     string `json:"name"`
	Method   string `json:"method"`
	Path     string `json:"path"`
	Retry    string `json:"retry"`
	Standing string `json:"standing"`
}

func newOperations() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "operations PROVIDER",
		Short:   "List a provider's operations, with their retry class and standing",
		Example: "  countersign operations cxpay\n  countersign operations yandexrouting --json",
		Args:    takes(1), ValidArgsFunction: completeProvider,
		RunE: func(cmd *cobra.Command, args []string) error {
			p, err := provider.Find(args[0])
			if err != nil {
				return err
			}
			var list []listedOperation
			for _, op := range p.Profile.Operations {
				list = append(list, listedOperation{op.Name, op.Method, op.Path, string(op.Retry), op.Standing})
			}
			if asJSON {
				return writeJSON(cmd.OutOrStdout(), list)
			}
			table := tabwriter.NewWriter(cmd.OutOrStdout(), 0, 0, 2, ' ', 0)
			fmt.Fprintln(table, "NAME\tRETRY\tSTANDING\tMETHOD\tPATH")
			for _, op := range list {
				fmt.Fprintf(table, "%s\t%s\t%s\t%s\t%s\n", op.Name, op.Retry, op.Standing, op.Method, op.Path)
			}
			return table.Flush()
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return cmd
}
