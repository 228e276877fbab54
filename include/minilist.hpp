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

#include "minilist/list.hpp"

#endif
