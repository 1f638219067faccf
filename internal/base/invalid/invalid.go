// Package invalid marks the errors that lie in what was asked, and not in a store or a file.
package invalid

import (
	"errors"

	"github.com/kdelta-db/kdelta/internal/base/option"
)

// Err matches every such error. Users know it as store.ErrInvalid.
var Err = errors.New("invalid request")

type marked struct{ error }

func (m marked) Is(target error) bool { return target == Err }
func (m marked) Unwrap() error        { return m.error }

// Errorf returns an error that matches [Err] and says no more than its format, which may name options as
// package option describes.
func Errorf(format string, args ...any) error { return marked{option.Errorf(format, args...)} }
