/* Checks a failing call's status and the words of `mini_last_error`. */
#ifndef MESSAGES_H
#define MESSAGES_H

#include "check.h"

#define SAYS(call, status, words) \
    (CHECK_STATUS(call, status), CHECK_STRING(mini_last_error(), words))

#endif
