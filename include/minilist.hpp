/* minilist for C++17. MIT licence. Link as for minilist.h, whose rules hold here too.
 *
 * - A value, list, node or slice owns its reference, so there is nothing to release. Copying a
 *   list or a node shares it, as copying a std::shared_ptr does.
 * - Indices count from 1, and -1 is the last element. Iterators count as the standard's do.
 * - A call that fails throws mini::error, and has changed no list. An exception from a function
 *   that you passed in is carried round the library and thrown again.
 * - `raw()` lends the C handle, and `adopt` takes one over, for the calls that are only in C.
 */
#ifndef MINILIST_HPP
#define MINILIST_HPP

// Game engines, curses, Windows and Objective-C define macros with names that are used in here.
// They are put aside meanwhile. With one of them defined, call our function as `(list.erase)(1)`.
#pragma push_macro("check")
#undef check
#pragma push_macro("clear")
#undef clear
#pragma push_macro("erase")
#undef erase
#pragma push_macro("error")
#undef error
#pragma push_macro("fail")
#undef fail
#pragma push_macro("index")
#undef index
#pragma push_macro("insert")
#undef insert
#pragma push_macro("max")
#undef max
#pragma push_macro("min")
#undef min
#pragma push_macro("move")
#undef move
#pragma push_macro("nil")
#undef nil
#pragma push_macro("output")
#undef output

#include "minilist/list.hpp"
#include "minilist/std_format.hpp"

#pragma pop_macro("check")
#pragma pop_macro("clear")
#pragma pop_macro("erase")
#pragma pop_macro("error")
#pragma pop_macro("fail")
#pragma pop_macro("index")
#pragma pop_macro("insert")
#pragma pop_macro("max")
#pragma pop_macro("min")
#pragma pop_macro("move")
#pragma pop_macro("nil")
#pragma pop_macro("output")

#ifdef FMT_VERSION
#include "minilist/fmt.hpp"
#endif

#endif
