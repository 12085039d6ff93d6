/** Internal: fits in exact arithmetic what doubles cannot prove. It may change in any release. */
package tensorlogit.logistic.exact;
