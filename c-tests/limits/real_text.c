/* The text of reals at the edges of their range and precision. The texts are Python's `repr`. */
#include "shapes.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

SMALL_STACK_TEST(reals_at_the_edges_print_as_in_python) {
    const char *texts[] = {"5e-324", "-2.2250738585072014e-308", "1.7976931348623157e+308", "-inf",
                           "nan", "-0", "0.0001", "9.999999999999999e-05", "9999999999999998",
                           "1e+16", "1e+23", "-0.00012345678901234567", "5.684341886080802e-14",
                           /* Halfway between two shortest texts. */
                           "2.9802322387695312e-08", "1125899906842624.2", "1125899906842624.8",
                           /* Likewise, but only the odd one reads back. */
                           "5.960464477539063e-08"};
    for (size_t i = 0; i < COUNT(texts); i++)
        CHECK_VALUE(mini_real(strtod(texts[i], NULL)), texts[i]);
}

SMALL_STACK_TEST(reals_of_every_size_read_back_the_same) {
    for (int i = 0; i < 20000; i++) {
        int exponent = DBL_MIN_EXP - 100 + (int)random_below(DBL_MAX_EXP - DBL_MIN_EXP + 47);
        double real = ldexp((double)random_below((int64_t)1 << DBL_MANT_DIG), exponent);
        CHECK(strtod(show(mini_real(real)), NULL) == real);
    }
}
