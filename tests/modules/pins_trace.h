/* SPDX-License-Identifier: GPL-2.0-only */
/* What gpio_value does not tell. Lines carry its global numbers. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM rig

#if !defined(RIG_PINS_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define RIG_PINS_TRACE_H

#include <linux/tracepoint.h>

DECLARE_EVENT_CLASS(rig_pin,
		    TP_PROTO(unsigned int gpio, bool level),
		    TP_ARGS(gpio, level),
		    TP_STRUCT__entry(__field(unsigned int, gpio) __field(bool, level)),
		    TP_fast_assign(__entry->gpio = gpio; __entry->level = level;),
		    TP_printk("%u %d", __entry->gpio, __entry->level));

/* The set that gpio_value has just announced did not happen. */
DEFINE_EVENT(rig_pin, rig_pin_refused,
	     TP_PROTO(unsigned int gpio, bool level), TP_ARGS(gpio, level));

/* A stand-in drove the line. */
DEFINE_EVENT(rig_pin, rig_pin_driven,
	     TP_PROTO(unsigned int gpio, bool level), TP_ARGS(gpio, level));

#endif

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#define TRACE_INCLUDE_FILE pins_trace
#include <trace/define_trace.h>
