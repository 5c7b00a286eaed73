module bugs/singleflight

go 1.25

require github.com/tlacover/tlacover v0.0.0

require golang.org/x/sync v0.0.0-20190227155943-e225da77a7e6

replace github.com/tlacover/tlacover => ../third_party/tlacover
