// Package attach starts the guest before any of the student's initializers.
package attach

import "github.com/mousegrade/mousegrade/internal/run/golang/internal/guest"

func init() { guest.Attach() }
