package cli

import (
	"context"
	"fmt"
	"strings"

	urfave "github.com/urfave/cli/v3"

	"github.com/extragrad/extragrad/internal/app/frontend"
)

// asArgument is what offer takes, in place of a flag, for a command's own argument.
const asArgument = "argument"

// offer makes the shell complete the words after a flag such as "--method".
func offer(command *urfave.Command, after string, words []string) {
	if command.Metadata == nil {
		command.Metadata = map[string]any{}
	}
	command.Metadata[after], command.ShellComplete = words, complete
}

// complete prints what may follow the last word. If that is nothing, the shell
// completes a file name.
func complete(ctx context.Context, command *urfave.Command) {
	last := command.Args().Get(max(command.NArg()-1, 0))
	if last == "" {
		last = asArgument
	}
	if words, ok := command.Metadata[last].([]string); ok {
		fmt.Fprintln(command.Root().Writer, strings.Join(words, "\n"))
	} else {
		urfave.DefaultCompleteWithFlags(ctx, command)
	}
}

func configureCompletion(command *urfave.Command) {
	command.Hidden = false
	command.Usage = "Print the completion script for bash, zsh, fish or pwsh"
	command.Action = func(context.Context, *urfave.Command) error {
		return frontend.Usagef("name a shell: bash, zsh, fish or pwsh")
	}
}
