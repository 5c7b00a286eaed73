module bugs/singleflight

go 1.26.0

require github.com/tlacover/tlacover v0.0.0

require golang.org/x/sync v0.25.0

replace github.com/tlacover/tlacover => ../third_party/tlacover
